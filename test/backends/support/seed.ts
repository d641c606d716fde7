export const PROJECTS = [
  { slug: "shop", name: "Shop" },
  { slug: "blog", name: "Blog" },
];

export const LABELS = ["bug", "design", "docs", "urgent"];

function ticket(project: string, slug: string, title: string, status: string, labels: string[] = []) {
  return { project, slug, title, status, description: `Notes on ${slug} in the ${project}.`, labels };
}

/** In the order of the lists: by title. At three to a page, the shop's last page has one row. */
export const TICKETS = [
  ticket("shop", "cart", "Cart forgets items", "open", ["bug", "urgent"]),
  ticket("shop", "dark-mode", "Dark mode", "closed", ["design"]),
  ticket("shop", "export", "Export orders", "open"),
  ticket("shop", "gift-cards", "Gift cards", "open", ["docs"]),
  ticket("shop", "login", "Login fails", "closed", ["bug"]),
  ticket("shop", "refunds", "Refund orders", "open"),
  ticket("shop", "search", "Search is slow", "open", ["bug"]),
  // It has the slug of one of the shop's.
  ticket("blog", "dark-mode", "Dim the code blocks", "open", ["design", "docs"]),
  ticket("blog", "feed", "Feed is empty", "open", ["bug"]),
];

export type Ticket = (typeof TICKETS)[number];
