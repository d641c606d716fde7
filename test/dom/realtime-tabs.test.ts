import { fromEventStream, invalidateStores, useStoreSession } from "nuxt-shapestore/runtime";
import { beforeEach, describe, expect, it } from "vitest";
import { ref } from "vue";
import { serve } from "../support/server";
import { connect, eventually, STREAM, upsert } from "../support/streams";

// Scopes stand for tabs here, on Node's own Web Locks and BroadcastChannel. Hidden and frozen tabs need a browser.

beforeEach(() => localStorage.clear());

async function setUp() {
  /** `cookie` is whom the server takes a new stream for. */
  const world = { cookie: "ann", refusal: undefined };
  const streams = [];
  const server = await serve(({ res, json }) => {
    if (world.refusal) return json(undefined, world.refusal);
    streams.push({ res, cookie: world.cookie });
    res.writeHead(200, STREAM).write("data:\n\n");
  });
  const open = () => streams.filter(({ res }) => !res.destroyed);

  function startTab({ url = "/events", action = {}, before = undefined, ...options } = {}) {
    return connect(fromEventStream(url, options), { endpoint: server.url, ...action }, before);
  }
  async function openTab(options = {}) {
    const tab = startTab(options);
    await eventually(() => tab.status.value).toBe("open");
    return tab;
  }
  /** Sends a row to the open streams of one cookie. */
  const send = (id, to = "ann") => open().forEach(({ res, cookie }) => cookie === to && res.write(upsert(id)));
  return Object.assign(world, { server, open, startTab, openTab, send });
}

const ann = { user: () => "ann" };

describe("tabs of one user", () => {
  it.each([
    ["the option", ann],
    ["the session", { before: () => useStoreSession(ann) }],
  ])("share one stream, when %s names the user", async (_, options) => {
    const { server, startTab, send } = await setUp();
    const tabs = Array.from({ length: 10 }, () => startTab(options));
    await eventually(() => tabs.map(({ status }) => status.value)).toEqual(Array(10).fill("open"));
    send(1);
    await eventually(() => tabs.map(({ ids }) => ids())).toEqual(Array(10).fill([1]));
    expect(server.requests).toHaveLength(1);
  });

  it("go on when the leading one closes, and each sees the gap", async () => {
    const { open, openTab, send } = await setUp();
    const [leader, ...others] = [await openTab(ann), await openTab(ann), await openTab(ann)];
    leader.scope.dispose();
    await eventually(() => others.map(({ statuses }) => statuses)).toEqual(
      Array(2).fill(["open", "connecting", "open"]),
    );
    send(1);
    await eventually(() => [others.map(({ ids }) => ids()), open().length]).toEqual([[[1], [1]], 1]);
  });

  it("all see the gap when the stream breaks, and one connects again", async () => {
    const { server, open, openTab } = await setUp();
    const tabs = [await openTab(ann), await openTab(ann)];
    open()[0].res.destroy();
    await eventually(() => tabs.map(({ statuses }) => statuses)).toEqual(Array(2).fill(["open", "connecting", "open"]));
    expect(server.requests).toHaveLength(2);
  });

  it("each hear of a refusal, and of the end", async () => {
    const world = await setUp();
    const tabs = [await world.openTab(ann), await world.openTab(ann)];
    world.refusal = 403;
    world.open()[0].res.destroy();
    await eventually(() => tabs.map(({ errors }) => errors[0]?.status)).toEqual([403, 403]);
    world.refusal = 204;
    await eventually(() => tabs.map(({ status }) => status.value)).toEqual(["closed", "closed"]);
  });

  it("parse the messages each in their own way", async () => {
    const { openTab, send } = await setUp();
    const heard = [];
    const [first] = [await openTab(ann), await openTab({ ...ann, parse: ({ data }) => void heard.push(data) })];
    send(1);
    await eventually(() => [first.ids(), heard.at(-1)]).toEqual([[1], expect.stringContaining("Ticket 1")]);
  });

  it("put no credential into the name of their lock", async () => {
    const { openTab } = await setUp();
    await openTab({ ...ann, url: "/events?token=secret", action: { headers: { authorization: "secret" } } });
    const { held } = await navigator.locks.query();
    expect(held).toMatchObject([{ name: expect.not.stringContaining("secret") }]);
  });
});

describe("tabs share nothing", () => {
  it.each([
    ["without a user", {}, {}],
    ["with an empty user", { user: () => null }, { user: () => null }],
    ["with an object for a user", { user: () => ({ id: 1 }) }, { user: () => ({ id: 2 }) }],
    ["with another user", ann, { user: () => "bob" }],
    ["with another URL", ann, { ...ann, url: "/events?tenant=b" }],
    ["with another configured query", ann, { ...ann, action: { query: { tenant: "b" } } }],
    ["with another header", ann, { ...ann, action: { headers: async () => ({ "x-tenant": "b" }) } }],
    ["with a handshake", { ...ann, handshake() {} }, { ...ann, handshake() {} }],
  ])("%s", async (_, first, second) => {
    const world = await setUp();
    const one = await world.openTab(first);
    world.cookie = "bob";
    const two = await world.openTab(second);
    world.send(1, "ann");
    world.send(2, "bob");
    await eventually(() => [one.ids(), two.ids()]).toEqual([[1], [2]]);
  });

  it.each(["leads", "follows"])("once the user has changed in the one that %s", async (role) => {
    const world = await setUp();
    const user = ref("ann");
    const options = [{ user: () => user.value }, ann];
    if (role === "follows") options.reverse();
    const tabs = [await world.openTab(options[0]), await world.openTab(options[1])];
    const changing = tabs[role === "leads" ? 0 : 1];
    world.cookie = "bob";
    user.value = "bob";
    world.send(1, "ann");
    await eventually(() => changing.statuses).toEqual(["open", "connecting", "open"]);
    world.send(2, "bob");
    await eventually(changing.ids).toEqual([2]);
  });

  it("after invalidateStores, which may be for a tenant in a cookie, but with tabs that open later", async () => {
    const world = await setUp();
    const [old, moved] = [await world.openTab(ann), await world.openTab(ann)];
    world.cookie = "other tenant";
    moved.scope.run(invalidateStores);
    await eventually(() => moved.statuses.slice(-2)).toEqual(["connecting", "open"]);
    const later = await world.openTab(ann);
    world.send(1, "ann");
    world.send(2, "other tenant");
    await eventually(() => [old.ids(), moved.ids(), later.ids(), world.open().length]).toEqual([[1], [2], [2], 2]);
  });

  it("with a tab that has connected under another user's cookie", async () => {
    const world = await setUp();
    const stale = await world.openTab(ann);
    world.cookie = "bob";
    await world.openTab({ user: () => "bob" });
    world.open()[0].res.destroy();
    await eventually(() => stale.statuses).toEqual(["open", "connecting", "open"]);

    world.cookie = "ann";
    const fresh = await world.openTab(ann);
    world.send(2, "bob");
    world.send(1, "ann");
    await eventually(fresh.ids).toEqual([1]);
  });
});

describe("tabs that cannot share", () => {
  it("leave a connection free, and take the place of one that closes", async () => {
    const { open, startTab } = await setUp();
    const tabs = Array.from({ length: 7 }, () => startTab());
    const connected = () => tabs.filter(({ status }) => status.value === "open");
    await eventually(() => [open().length, connected().length]).toEqual([5, 5]);
    const closed = connected().slice(0, 2);
    for (const { scope } of closed) scope.dispose();
    await eventually(() => [open().length, connected().length]).toEqual([5, 5]);
  });

  it("do not count the streams to another origin", async () => {
    const worlds = [await setUp(), await setUp()];
    const tabs = worlds.flatMap(({ startTab }) => Array.from({ length: 4 }, () => startTab()));
    await eventually(() => tabs.map(({ statuses }) => statuses)).toEqual(Array(8).fill(["open"]));
  });
});
