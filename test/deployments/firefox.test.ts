import { describe, expect, it } from "vitest";
import { site, until } from "./firefox/support";

/** An API of notes that honours idempotency keys. While `writes` is not "answered", it is down, or never replies. */
function notesApi() {
  const api = {
    notes: [{ id: 1, text: "first" }],
    writes: "answered" as "answered" | "refused" | "unanswered",
    keys: [] as string[],
    streams: new Set(),
    push(text: string) {
      const row = { id: api.notes.length + 1, text };
      api.notes.push(row);
      for (const stream of api.streams) stream.write(`data: ${JSON.stringify({ type: "upsert", row })}\n\n`);
    },
    handle({ method, path, body, headers, res, json }) {
      if (path === "/events") {
        res.writeHead(200, { "content-type": "text/event-stream" }).write(": open\n\n");
        api.streams.add(res);
        return void res.on("close", () => api.streams.delete(res));
      }
      if (method === "GET") return api.notes;
      if (api.writes === "refused") return json({}, 503);
      const key = headers["idempotency-key"];
      api.keys.push(key);
      if (!replies.has(key)) replies.set(key, write(method, path, body));
      if (api.writes === "answered") return replies.get(key);
    },
  };
  const replies = new Map();
  function write(method, path, body) {
    if (method === "PATCH") return { ...Object.assign(api.notes[Number(path.split("/")[2]) - 1], body) };
    api.notes.push({ ...body, id: api.notes.length + 1 });
    return { ...api.notes.at(-1) };
  }
  return api;
}

describe("the offline queue in Firefox", () => {
  it("keeps a create and an edit of it over a reload, and then sends both", async () => {
    const api = notesApi();
    const tab = await (await site(api.handle))("with=queue");
    await tab.shows({ notes: ["first"], waiting: 0 });

    api.writes = "refused";
    const { id } = await tab.evaluate('notes.action.create({ body: { text: "draft" } })');
    await tab.evaluate(`notes.action.update({ params: { id: ${JSON.stringify(id)} }, body: { text: "edited" } })`);
    await tab.reload();
    await tab.shows({ notes: ["first", "edited"], waiting: 2 });

    api.writes = "answered";
    await tab.evaluate("flush()");
    await tab.shows({ notes: ["first", "edited"], waiting: 0 });
    expect(api.notes.map(({ text }) => text)).toEqual(["first", "edited"]);
  });

  it("is taken over by a second tab when the sender closes in the middle of a write, which is made once", async () => {
    const api = notesApi();
    const openTab = await site(api.handle);
    const sender = await openTab("with=queue");
    await sender.shows({ notes: ["first"], waiting: 0 });
    api.writes = "unanswered";
    await sender.evaluate('void notes.action.create({ body: { text: "once" } })');
    await until(() => api.keys.length).toBe(1);

    const other = await openTab("with=queue");
    await other.shows(expect.objectContaining({ waiting: 1 }));
    expect(api.keys).toHaveLength(1);
    api.writes = "answered";
    await sender.close();
    await other.shows({ notes: ["first", "once"], waiting: 0 });
    expect([api.keys, api.notes.length]).toEqual([[api.keys[0], api.keys[0]], 2]);
  });
});

describe("persist in Firefox", () => {
  const line = (id) => `${id} ${id} bigint ${2n ** 60n}`;

  it("keeps dates and bigints over a reload", async () => {
    const tab = await (await site())("with=persist");
    await tab.evaluate("add(1)");
    await tab.reload();
    await tab.shows([line(1)]);
  });

  it("follows another tab, and goes on from its state when that one has closed", async () => {
    const openTab = await site();
    const [first, second] = [await openTab("with=persist"), await openTab("with=persist")];
    await first.evaluate("add(1)");
    await second.shows([line(1)]);
    await first.close();
    await second.evaluate("add(2)");
    await (await openTab("with=persist")).shows([line(1), line(2)]);
  });
});

describe("the shared connection in Firefox", () => {
  const open = (...notes) => ({ notes, status: "open" });

  async function twoTabs() {
    const api = notesApi();
    const openTab = await site(api.handle);
    const leader = await openTab("with=realtime");
    await leader.shows(open("first"));
    const follower = await openTab("with=realtime");
    await follower.shows(open("first"));
    api.push("shared");
    for (const tab of [leader, follower]) await tab.shows(open("first", "shared"));
    expect(api.streams.size).toBe(1);
    return { api, leader, follower };
  }

  it.each(["leader", "follower"])("is still one connection for both tabs after the %s reloads", async (which) => {
    const tabs = await twoTabs();
    const { api, leader, follower } = tabs;
    await tabs[which].reload();
    await tabs[which].shows(open("first", "shared"));
    api.push("later");
    for (const tab of [leader, follower]) await tab.shows(open("first", "shared", "later"));
    await until(() => api.streams.size).toBe(1);
  });

  it("is taken over when the leading tab closes, and the other catches up", async () => {
    const { api, leader, follower } = await twoTabs();
    api.notes.push({ id: 3, text: "missed" });
    await leader.close();
    await follower.shows(open("first", "shared", "missed"));
    api.push("later");
    await follower.shows(open("first", "shared", "missed", "later"));
    await until(() => api.streams.size).toBe(1);
  });
});
