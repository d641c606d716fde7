export const money = new Intl.NumberFormat("en-GB", { style: "currency", currency: "GBP" }).format;

export const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** An included author is `null` until it has loaded. */
export const nameOf = (author: Author | null) => author?.name ?? "…";

export const byName = (a: Author, b: Author) => a.name.localeCompare(b.name, "en-GB");
