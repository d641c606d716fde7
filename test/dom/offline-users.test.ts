import { createResource, offline, resetAllStores } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { takeLogs } from "../support/console";
import { setOnline, setUp, taskShape } from "../support/offline";

const eventually = (read) => expect.poll(read, { timeout: 10_000, interval: 5 });
const senders = (server) =>
  server.writes().map(({ headers, body }) => `${body.title}: ${headers.authorization.slice(16)}`);

it("neither shows nor sends a write as the next user, and does both when its owner is back", async () => {
  const { server, openTab } = await setUp();
  const tab = openTab();
  await tab.load();
  server.next(401);
  await tab.add("Ann's");

  tab.user.value = "bob";
  expect([tab.titles(), tab.writes.value]).toEqual([[], []]);
  await tab.add("Bob's");
  await tab.flush();
  expect(senders(server)).toEqual(["Ann's: ann", "Bob's: bob"]);

  tab.user.value = "ann";
  expect(tab.titles()).toContain("Ann's");
  await eventually(() => senders(server).slice(2)).toEqual(["Ann's: ann"]);
});

it("keeps another user's writes from the one who opens the page, and from their discard", async () => {
  const { server, storage, openTab } = await setUp();
  const first = openTab();
  setOnline(false);
  await first.add("Ann's");
  const [{ id }] = first.writes.value;
  first.close();
  setOnline(true);

  const tab = openTab({ as: "bob" });
  await tab.load();
  await tab.flush();
  await tab.discard(id);
  expect([tab.titles(), tab.writes.value, server.writes()]).toEqual([[], [], []]);
  expect(storage.entries()).toHaveLength(1);
});

it("sends nothing and takes no write while nobody is signed in", async () => {
  const { server, openTab } = await setUp();
  const tab = openTab();
  setOnline(false);
  await tab.add("Ann's");
  tab.user.value = null;
  setOnline(true);
  await expect(tab.add("Nobody's")).rejects.toThrow(/tasks\.create: nobody is signed in/);
  await tab.flush();
  expect(server.writes()).toEqual([]);
});

it.each([
  ["ann", ["Ann's: ann", "Ann's: ann"]],
  ["bob", ["Ann's: ann"]],
])("repeats a write after onUnauthorized only as its owner (then signed in: %s)", async (next, sent) => {
  const { server, storage, openTab } = await setUp({
    keys: false,
    action: { onUnauthorized: () => void (tab.user.value = next) },
  });
  const tab = openTab();
  server.next(401);
  await tab.add("Ann's");
  await tab.flush();
  expect(senders(server)).toEqual(sent);
  expect(storage.entries().map(({ status }) => status)).toEqual(next === "ann" ? [] : ["queued"]);
});

it("holds a write back when the user changes while its headers are read, even if that is not reactive", async () => {
  let user = "ann";
  async function headers() {
    await Promise.resolve();
    user = "bob";
    return { authorization: "Bearer token-of-bob" };
  }
  const { server, storage, openTab } = await setUp({ queue: { user: () => user }, action: { headers } });
  await openTab().add("Ann's");
  expect(server.writes()).toEqual([]);
  expect(storage.entries()).toMatchObject([{ user: "ann", status: "queued" }]);
});

it("checks the owner again before the PUT that follows a read", async () => {
  const get = { hooks: { post: () => void (tab.user.value = "bob") } };
  const { server, openTab } = await setUp({ tasks: { routes: { get, update: { method: "PUT" } } } });
  const tab = openTab();
  await tab.add("Ann's");
  await tab.edit(1, { title: "Edited" });
  await tab.flush();
  expect(senders(server)).toEqual(["Ann's: ann"]);
});

it("pauses a tab when another user signs in in another, whose cookie it would send", async () => {
  const { server, openTab } = await setUp();
  const [one, two] = [openTab(), openTab()];
  setOnline(false);
  await one.add("Ann's");
  await two.flush();
  two.user.value = "bob";
  await two.flush();
  setOnline(true);
  await one.flush();
  expect([one.statuses(), server.writes()]).toEqual([["queued"], []]);

  two.user.value = "ann";
  await eventually(() => senders(server)).toEqual(["Ann's: ann"]);
});

it("does not show the next user the reply to a write that was on its way", async () => {
  const { server, storage, openTab } = await setUp();
  const tab = openTab();
  await tab.load();
  server.next("hang");
  const adding = tab.add("Ann's");
  await eventually(server.writes).toHaveLength(1);
  tab.user.value = "bob";
  server.writes()[0].json({ id: 1, title: "Ann's" }, 201);
  await adding;
  expect([tab.scope.serialize().state.tasks.rows, storage.entries()]).toEqual([[], []]);
});

it("hides the queue on resetAllStores, and keeps it in Web Storage, the write on its way too", async () => {
  const { server, openTab } = await setUp({ queue: { storage: "local" } });
  const tab = openTab();
  await tab.load();
  server.next("hang");
  const adding = Promise.allSettled([tab.add("One"), tab.add("Two")]);
  await eventually(server.writes).toHaveLength(1);
  tab.run(resetAllStores);
  expect([tab.titles(), tab.writes.value]).toEqual([[], []]);
  await adding;
  tab.close();

  await openTab().flush();
  expect(server.tables.tasks.map(({ title }) => title)).toEqual(["One", "Two"]);
  localStorage.clear();
});

it("refuses a store whose user is not the queue's, and warns of another storage", async () => {
  const { server, openTab } = await setUp();
  const extensions = [offline({ user: () => "bob", storage: "session" })];
  const other = createResource({ name: "other", url: "/tasks", shape: taskShape, extensions });
  const adding = openTab().run(() => other.action.create({ body: { title: "Bob's" } }));
  await expect(adding).rejects.toThrow(/other\.create: its user is not the queue's/);
  expect(takeLogs()).toEqual([expect.stringMatching(/two stores name different storages/)]);
  expect(server.writes()).toEqual([]);
});
