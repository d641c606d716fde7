import { useStoreForm } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { onScreen } from "../../support/screen";
import { hook, PASSWORD, REPO, seedGitea, sshKey, startGitea } from "./gitea-server";
import { describeJobs, fillAndSave, importLive, job, openForm, readToTheEnd } from "./support";

const live = importLive("gitea", { document: "/swagger.v1.json", base: "/api/v1", start: startGitea, seed: seedGitea });
const repo = { owner: "acme", repo: "shop" };

// Every list of the document, but for `git`, which the server's settings forbid, and `runJobs` and `packages2`, which
// need a workflow's run and a package.
const LISTS = `adminActionsJobs adminActionsRuns adminHooks adminOrgs adminUsers artifacts badges branchProtections
  branches collaborators commentAssets commitStatuses commits contents cron dependencies forks issueAssets issueBlocks
  issueComments issueLabels issueSubscriptions issueTimes issues issuesSearch licenses milestones notifications oauth2
  orgActionsJobs orgActionsRuns orgActionsSecrets orgActionsVariables orgActivitiesFeeds orgBlocks orgHooks orgLabels
  orgMembers orgRepos orgTeams orgs packages pages publicMembers pulls pushMirrors releaseAssets releases
  repoActionsJobs repoActionsRuns repoActionsSecrets repoActionsVariables repoActivitiesFeeds repoHooks
  repoIssuesComments repoKeys repoLabels repoNotifications repoStatuses repoTeams repoTimes reposSearch reviews
  stargazers status subscribers tagProtections tags tasks teamActivitiesFeeds teamMembers teamRepos timeline tokens
  topicsSearch userActionsJobs userActionsRuns userActionsVariables userActivitiesFeeds userBlocks userFollowers
  userFollowing userGpgKeys userHooks userKeys userOrgs userRepos userStarred userSubscriptions userTeams userTimes
  users usersFollowers usersFollowing usersGpgKeys usersKeys usersOrgs usersRepos usersStarred usersSubscriptions
  workflows`.split(/\s+/);

/** A team's units come in another order each time. */
const withSortedLists = (_, value) => (Array.isArray(value) ? value.toSorted() : value);

/** The server's rows, in pages of another size than the store's. Some lists have all rows on each page. */
async function rowsAt(path: string) {
  const rows = new Map<string, object>();
  for (let page = 1, before = -1; rows.size > before; page++) {
    before = rows.size;
    const reply = await live.send("GET", `${path}${path.includes("?") ? "&" : "?"}limit=50&page=${page}`);
    const given = Array.isArray(reply) ? reply : (Object.values(reply ?? {}).find(Array.isArray) ?? []);
    for (const row of given) rows.set(JSON.stringify(row, withSortedLists), row);
  }
  return [...rows.values()];
}

const labelOf = ({ id, name, title, sha, rule_name: rule }) => ({ id, name, title, sha, rule });

const LIST_MISSES = { topicsSearch: "the document says a list, and the server puts that into an envelope" };
const WHOLE_PATCH = "the server takes what a PATCH leaves out for empty, and its document does not say so";
const SENDS_ALL = "routes: { ...imported.routes, update: { ...imported.routes.update, fromRow: inputFields() } }";

describe.each(LISTS)("the list %s", (store) => {
  job("is read to the end", LIST_MISSES[store], async () => {
    const url = new RegExp(`^  ${store} \\((.*)\\): list`, "m").exec(live.report)![1];
    const { sha } = (await live.send("GET", `${REPO}/commits`))[0];
    const index = url.includes("/pulls/") ? 44 : 1;
    const seeded = {
      ...repo,
      org: "acme",
      username: "ada",
      index,
      teamId: 2,
      ref: "main",
      sha,
      commentId: 5,
      releaseId: 1,
    };
    const params = Object.fromEntries([...url.matchAll(/\{(\w+)\}/g)].map(([, name]) => [name, seeded[name]]));
    const query = store === "topicsSearch" ? { q: "tea" } : {};
    const path = url.replace(/\{(\w+)\}/g, (_, name) => params[name]);

    const rows = await readToTheEnd(live, store, { params, query });
    const held = await rowsAt(`${store === "users" ? "/users/search" : path}?${new URLSearchParams(query)}`);
    expect(rows.map(labelOf)).toEqual(held.map(labelOf));
  });
});

const inList =
  (path, key = "id") =>
  async (id) =>
    (await rowsAt(path)).find((row) => row[key] === id);

describeJobs(live, {
  store: "issues",
  params: repo,
  idOf: (row) => row.number,
  held: (id) => `${REPO}/issues/${id}`,
  create: [
    { title: "Cart", body: "It forgets", milestone: 1, labels: [2], assignees: ["bo"] },
    { title: "Cart", body: "It forgets", milestone: { id: 1 }, labels: [{ id: 2 }], assignees: [{ login: "bo" }] },
  ],
  edit: [{ title: "Basket" }],
  clear: [{ body: "" }],
  moving: ["updated_at", "milestone"],
});

describeJobs(live, {
  store: "issueComments",
  params: { ...repo, index: 2 },
  held: (id) => `${REPO}/issues/comments/${id}`,
  create: [{ body: "First" }],
  edit: [{ body: "Second" }],
  opens: false,
  moving: ["updated_at"],
});

describeJobs(live, {
  store: "pulls",
  params: repo,
  idOf: (row) => row.number,
  held: (id) => `${REPO}/pulls/${id}`,
  create: [
    { title: "Draft", body: "Soon", head: "draft", base: "main" },
    { title: "Draft", head: { ref: "draft" } },
  ],
  edit: [{ title: "Ready" }],
  clear: [{ body: "" }],
  deletes: false,
  moving: ["updated_at", "mergeable", "base", "head"],
});

for (const [store, params, path] of [
  ["repoLabels", repo, REPO],
  ["orgLabels", { org: "acme" }, "/orgs/acme"],
]) {
  describeJobs(live, {
    store,
    params,
    held: (id) => `${path}/labels/${id}`,
    create: [{ name: "bug", color: "ee0701", description: "Broken" }],
    edit: [{ name: "fault" }],
    clear: [{ description: "" }],
  });
}

describeJobs(live, {
  store: "milestones",
  params: repo,
  held: (id) => `${REPO}/milestones/${id}`,
  create: [{ title: "Spring", description: "Soon" }],
  edit: [{ title: "Summer" }],
  clear: [{ description: "" }],
  moving: ["updated_at"],
});

describeJobs(live, {
  store: "releases",
  params: repo,
  held: (id) => `${REPO}/releases/${id}`,
  create: [{ tag_name: "v2", name: "Two", body: "News" }],
  edit: [{ name: "Second" }],
  clear: [{ body: "" }],
  misses: { clear: "the server ignores an empty text" },
});

describeJobs(live, {
  store: "orgs",
  idOf: (row) => row.name,
  held: (id) => `/orgs/${id}`,
  create: [{ username: "guild", description: "Crafts", location: "Ayr" }],
  edit: [{ full_name: "The Guild", location: "Leith" }],
  clear: [{ location: "" }],
  misses: { edit: WHOLE_PATCH, clear: WHOLE_PATCH },
});

it("keeps the other fields of an organization with fromRow, as the manual advises", async () => {
  await live.send("POST", "/orgs", { username: "club", description: "Chess", location: "Ayr" });
  const { form } = await openForm(await live.customize("orgs", SENDS_ALL), "orgs", "club");
  await fillAndSave(form, { full_name: "The Club" });
  expect(await live.send("GET", "/orgs/club")).toMatchObject({
    full_name: "The Club",
    description: "Chess",
    location: "Ayr",
  });
});

describeJobs(live, {
  store: "orgTeams",
  params: { org: "acme" },
  held: (id) => `/teams/${id}`,
  create: [
    { name: "testers", description: "They test", permission: "read", units: ["repo.code"] },
    { name: "testers" },
  ],
  edit: [{ description: "They break things" }],
  clear: [{ description: "" }],
});

describeJobs(live, {
  store: "adminUsers",
  idOf: (row) => row.login,
  held: (id) => `/users/${id}`,
  create: [
    { username: "cy", email: "cy@example.com", password: PASSWORD, login_name: "cy", full_name: "Cy" },
    { login: "cy" },
  ],
  edit: [{ location: "Ayr" }],
  clear: [{ full_name: "" }],
  opens: false,
  // As the summary says.
  formOptions: { alwaysSend: ["login_name", "source_id"] },
});

for (const [store, params, path] of [
  ["repoHooks", repo, REPO],
  ["orgHooks", { org: "acme" }, "/orgs/acme"],
]) {
  describeJobs(live, {
    store,
    params,
    held: (id) => `${path}/hooks/${id}`,
    create: [{ ...hook(), branch_filter: "main" }],
    edit: [{ branch_filter: "topic" }],
    clear: [{ branch_filter: "" }],
    moving: ["updated_at"],
  });
}

describeJobs(live, {
  store: "branchProtections",
  params: repo,
  idOf: (row) => row.rule_name,
  held: (id) => `${REPO}/branch_protections/${encodeURIComponent(id)}`,
  create: [{ rule_name: "stable-*", protected_file_patterns: "*.lock" }],
  edit: [{ required_approvals: 2 }],
  clear: [{ protected_file_patterns: "" }],
  moving: ["updated_at"],
});

describeJobs(live, {
  store: "tagProtections",
  params: repo,
  held: (id) => `${REPO}/tag_protections/${id}`,
  create: [{ name_pattern: "beta*", whitelist_usernames: ["ada"] }],
  edit: [{ name_pattern: "alpha*" }],
  moving: ["updated_at"],
});

describeJobs(live, {
  store: "branches",
  params: repo,
  idOf: (row) => row.name,
  held: (id) => `${REPO}/branches/${id}`,
  create: [{ new_branch_name: "feature/tea" }, { name: "feature/tea" }],
});

describeJobs(live, {
  store: "tags",
  params: repo,
  idOf: (row) => row.name,
  held: (id) => `${REPO}/tags/${id}`,
  create: [{ tag_name: "v0.9" }, { name: "v0.9" }],
});

for (const [store, params, path] of [
  ["repoKeys", repo, REPO],
  ["userKeys", {}, "/user"],
]) {
  describeJobs(live, {
    store,
    params,
    held: (id) => `${path}/keys/${id}`,
    create: [{ title: "new", key: sshKey() }, { title: "new" }],
  });
}

describeJobs(live, {
  store: "oauth2",
  held: (id) => `/user/applications/oauth2/${id}`,
  create: [{ name: "App", redirect_uris: ["http://127.0.0.1/app"] }],
  edit: [{ name: "Application" }],
  misses: { edit: WHOLE_PATCH },
});

describeJobs(live, {
  store: "tokens",
  params: { username: "ada" },
  held: inList("/users/ada/tokens"),
  create: [{ name: "script", scopes: ["read:user"] }],
  opens: false,
});

const call = (store, action, options) => live.visit().run(() => live.stores[store].action[action](options));

describe("a repository", () => {
  const params = { owner: "ada", repo: "garden" };
  const held = () => live.send("GET", "/repos/ada/garden");

  it("is created through a form", async () => {
    const form = onScreen(live.visit(), () => useStoreForm(live.stores.userRepos, "create"));
    await fillAndSave(form, { name: "garden", description: "Plants" });
    expect(await held()).toMatchObject({ description: "Plants" });
  });

  it("is opened", async () => {
    expect((await call("repository", "repoGet", { params })).repoGet).toMatchObject({ full_name: "ada/garden" });
  });

  it.each([
    ["edited", { website: "http://127.0.0.1/garden" }, { description: "Plants" }],
    ["cleared of a field", { description: "" }, { website: "http://127.0.0.1/garden" }],
  ])("is %s through a form", async (_, typed, kept) => {
    const { repoGet: initial } = await call("repository", "repoGet", { params });
    await fillAndSave(
      onScreen(live.visit(), () => useStoreForm(live.stores.repository, "repoEdit", { initial, params })),
      typed,
    );
    expect(await held()).toMatchObject({ ...kept, ...typed });
  });

  it("is deleted", async () => {
    await call("repository", "repoDelete", { params });
    expect(await held()).toBeUndefined();
  });
});

describe("a wiki page", () => {
  const held = () => live.send("GET", `${REPO}/wiki/page/Tea-time`);

  it("is created", async () => {
    await call("repository", "repoCreateWikiPage", {
      params: repo,
      body: { title: "Tea time", content_base64: btoa("At four") },
    });
    expect(await held()).toMatchObject({ title: "Tea time" });
  });

  job("is edited through a form", WHOLE_PATCH, async () => {
    const { form } = await openForm(live, "pages", "Home", repo);
    await fillAndSave(form, { content_base64: btoa("Hi") });
    expect(await live.send("GET", `${REPO}/wiki/page/Home`)).toMatchObject({ content_base64: btoa("Hi") });
  });

  it("keeps its title with fromRow, as the manual advises", async () => {
    const { form } = await openForm(await live.customize("pages", SENDS_ALL), "pages", "Tea time", repo);
    await fillAndSave(form, { content_base64: btoa("At five") });
    expect(await held()).toMatchObject({ title: "Tea time", content_base64: btoa("At five") });
  });

  it("is deleted", async () => {
    expect(await held()).toBeDefined();
    await call("pages", "delete", { params: { ...repo, id: "Tea time" } });
    expect(await held()).toBeUndefined();
  });
});

describe("a variable", () => {
  const params = { ...repo, id: "SIZE" };
  const held = () => live.send("GET", `${REPO}/actions/variables/SIZE`);

  it("is created", async () => {
    await call("repoActionsVariables", "createRepoVariable", { params, body: { value: "S", description: "Of cups" } });
    expect(await held()).toMatchObject({ data: "S" });
  });

  it("is edited through a form", async () => {
    await fillAndSave((await openForm(live, "repoActionsVariables", "SIZE", repo)).form, { value: "M" });
    expect(await held()).toMatchObject({ data: "M", description: "Of cups" });
  });

  it("is deleted", async () => {
    await call("repoActionsVariables", "delete", { params });
    expect(await held()).toBeUndefined();
  });
});
