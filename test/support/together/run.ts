import assert from "node:assert";
import { isDeepStrictEqual } from "node:util";
import { createWorld, inTab, type World } from "../simulation/world";
import { openPage } from "./page";
import { createDesk, PAGE_SIZE, PROJECTS } from "./server";

// Two tabs of one browser use a help desk beside other users. A round is: random steps → rest → compare every screen
// with the server → go offline, and find all of it again.

const ROUNDS = 2;
const STEPS = 14;
const EVICTION_MS = 11 * 60_000;
const STATUSES = ["open", "closed"];

/** What has happened in all runs, to show that the dice reach each case. */
export const seen: Record<string, number> = {};
const count = (what: string) => void (seen[what] = (seen[what] ?? 0) + 1);

function chooseFeatures({ chance, pick }: World, overrides) {
  const flags = ["matches", "version", "optimistic", "relations", "batch", "persist", "offline", "realtime", "others"];
  const features = {
    ...Object.fromEntries(flags.map((name) => [name, chance(0.6)])),
    keys: pick(["flat", "nested", "perParent", "composite"]),
    paging: pick([undefined, undefined, "page", "offset", "cursor"]),
    slowStorage: chance(0.5),
    staleTime: pick([0, 0, 60_000]),
    trouble: pick([0, 0.1, 0.3]),
    ...overrides,
  };
  return {
    ...features,
    isNested: features.keys !== "flat",
    idsRepeat: ["perParent", "composite"].includes(features.keys),
  };
}

async function play(world: World, overrides, trace: (text: string) => void) {
  const { advance, between, chance, pick } = world;
  const features = chooseFeatures(world, overrides);
  trace(JSON.stringify(features));
  const desk = createDesk(world, features, trace);
  const device = { online: true, cookie: null, items: new Map(), locks: new Map(), channels: new Set(), tabs: [] };
  const pickProject = () => (features.isNested ? pick(PROJECTS) : undefined);
  let serial = 0;
  const newTicket = () => ({ name: `n${++serial}`, title: "New", status: pick(STATUSES), ownerId: between(1, 3) });
  const newChange = () => pick([{ title: `t${++serial}` }, { status: pick(STATUSES) }, { ownerId: between(1, 3) }]);
  for (let made = between(4, 12); made > 0; made--) desk.write("POST", "tickets", pickProject(), 0, newTicket());

  const open = (index) => openPage(world, desk, device, features, `tab ${index}`, trace);
  const pages = [0, 1].map(open);
  /** The tabs that cannot know of some write. Their visitor refreshes at rest. All others must be right by themselves. */
  const uninformed = new Set<number>();
  /** A request was cut off or lost, so that a new row may come before its tab knows the id. */
  let wasCut = features.trouble > 0;
  const faults: string[] = [];

  function noteWriteBy(writer?: number) {
    if (!features.realtime) for (const index of [0, 1]) if (index !== writer) uninformed.add(index);
  }

  /** A visitor whose own load has failed sees an error, and tries again. Nobody does that for a refetch. */
  function watchLoad(screen, load) {
    void load.then(() => (screen.hasFailed ||= !!screen.query.error.value));
  }

  function mount(page, wanted) {
    trace(`${page.name}: shows ${JSON.stringify(wanted)}`);
    const screen = page.mount(wanted, (rows) => {
      const names = rows.map(({ name }) => name);
      if (!wasCut && wanted.kind === "list" && new Set(names).size < names.length) {
        faults.push(`${page.name} shows a row twice: ${names}`);
        trace(faults.at(-1));
      }
    });
    // Behind cached rows the first load is not awaited, and relations load whenever a row comes.
    screen.hasFailed = desk.trouble > 0 && (wanted.kind !== "list" || features.relations);
    const untilLoaded = async () => {
      while (screen.query.loading.value && !page.tab.closed) await new Promise((done) => world.after(10, done));
    };
    if (desk.trouble || !device.online) watchLoad(screen, untilLoaded());
    page.screens.push(screen);
    return screen;
  }

  function pickScreen() {
    const project = pickProject();
    const kinds = [
      "list",
      "list",
      "list",
      "item",
      ...(features.relations ? ["people by field", "people by list"] : []),
    ];
    const kind = pick(kinds);
    if (kind === "item") return { kind, project, id: pick(desk.select(project))?.id ?? 1 };
    return { kind, project, status: kind === "list" ? pick([undefined, ...STATUSES]) : undefined };
  }

  function unmountAll(page) {
    return page.screens.splice(0).map((screen) => (screen.unmount(), screen.wanted));
  }

  function reload(index) {
    trace(`tab ${index}: reloads`);
    const wanted = unmountAll(pages[index]);
    pages[index].close();
    pages[index] = open(index);
    return wanted;
  }

  function setOnline(online) {
    trace(online ? "online" : "offline");
    device.online = online;
    for (const { tab } of pages) inTab(tab, () => tab.events.dispatchEvent(new Event(online ? "online" : "offline")));
  }

  function write(index) {
    const page = pages[index];
    const screen = pick(page.screens.filter(({ wanted }) => wanted.kind === "list" || wanted.kind === "item"));
    const row = pick(screen?.read() ?? []);
    const parent = features.isNested ? { project: screen?.wanted.project ?? pickProject() } : {};
    const params = { ...parent, id: row?.id };
    const [store, action, call] = pick([
      ["tickets", "create", { params: parent, body: newTicket() }],
      ["people", "update", { params: { id: between(1, 3) }, body: { name: `p${++serial}` } }],
      ...(row
        ? [
            ["tickets", "update", { params, body: chance(0.15) ? { title: "refuse" } : newChange() }],
            ["tickets", "update", { params, body: newChange() }],
            ["tickets", "delete", { params }],
          ]
        : []),
    ]);
    trace(`${page.name}: ${store}.${action} ${JSON.stringify(call)}`);
    noteWriteBy(index);
    page.run(() => page[store].action[action](call)).catch(() => count("refused writes"));
  }

  function writeAsOtherUser() {
    const row = pick(desk.tickets);
    const project = features.isNested ? row?.project : undefined;
    noteWriteBy();
    const kind = pick(["POST", "PATCH", "PATCH", "DELETE", "person"]);
    if (kind === "person") desk.write("PATCH", "people", undefined, between(1, 3), { name: `p${++serial}` });
    else if (kind === "POST" || !row) desk.write("POST", "tickets", pickProject(), 0, newTicket());
    else desk.write(kind, "tickets", project, row.id, kind === "PATCH" ? newChange() : undefined);
  }

  async function step() {
    const index = between(0, 1);
    const page = pages[index];
    const screen = pick(page.screens);
    const kind = pick("mount mount unmount write write write write other other more reload network wait".split(" "));
    if (kind === "mount" && page.screens.length < 3) mount(page, pickScreen());
    if (kind === "unmount" && screen) page.screens.splice(page.screens.indexOf(screen), 1)[0].unmount();
    // Without events, one tab writes alone in some runs, and must then be right without a refresh.
    if (kind === "write") write(features.others || features.realtime ? index : 0);
    if (kind === "other" && features.others) writeAsOtherUser();
    if (kind === "more" && screen?.query.hasMore?.value) {
      trace(`${page.name}: more of ${JSON.stringify(screen.wanted)}`);
      count("further pages");
      watchLoad(screen, page.run(screen.query.loadMore));
    }
    if (kind === "reload" && chance(0.5)) {
      wasCut = true;
      count("reloads");
      // A write that was on its way may arrive after the new page has loaded.
      noteWriteBy();
      for (const wanted of reload(index)) mount(pages[index], wanted);
    }
    if (kind === "network" && features.trouble) setOnline(!device.online);
    if (kind === "wait" && chance(0.3)) {
      count("evictions");
      await advance(EVICTION_MS);
    }
    await advance(pick([0, 20, 100, 400, 3000]));
  }

  async function rest() {
    trace("rest");
    desk.trouble = 0;
    setOnline(true);
    await advance(70_000);
    // The visitor gives up the writes that the queue could not send.
    for (const { queue, run } of pages) {
      for (const { id } of queue?.writes.value ?? []) void run(() => queue.discard(id));
      await advance(1000);
    }
    pages.forEach((page, index) => {
      for (const screen of page.screens) {
        const isError = screen.hasFailed && screen.query.error.value;
        if (isError || uninformed.has(index)) void page.run(screen.query.refresh);
        else count("screens that were right by themselves");
        screen.hasFailed = false;
      }
    });
    await advance(20_000);
  }

  /** What a screen must show. A paged list may have loaded any number of pages. */
  function expected({ kind, project, status, id }, shownCount) {
    const withOwner = (row) => (features.relations ? { ...row, owner: desk.people[row.ownerId - 1] } : row);
    if (kind === "item") return desk.select(project).flatMap((row) => (row.id === id ? withOwner(row) : []));
    if (kind !== "list")
      return desk.people.map((one) => ({ ...one, tickets: desk.select(project, { ownerId: one.id }) }));
    const rows = desk.select(project, { status }).map(withOwner);
    return features.paging ? rows.slice(0, Math.max(Math.ceil(shownCount / PAGE_SIZE), 1) * PAGE_SIZE) : rows;
  }

  /** Under `matches`, and in a relation by a field, a row that enters goes to the end. */
  const byId = (rows) =>
    rows.map((row) => (row.tickets ? { ...row, tickets: byId(row.tickets) } : row)).sort((a, b) => a.id - b.id);

  function compare(page, { wanted, query, read }, when) {
    const shown = page.run(read);
    const right = expected(wanted, shown.length);
    const what = `${when}, ${page.name} shows ${JSON.stringify(wanted)} wrongly`;
    // A row that was never opened before it went stays, and its page has the error.
    if (wanted.kind === "item" && !right.length && (query.error.value || !device.online)) return;
    // A child that another user has deleted may be stored still, as part of a list that is off screen.
    if (wanted.kind === "people by field" && when === "Offline") {
      const isRight = (ticket) => desk.tickets.some((row) => isDeepStrictEqual(row, ticket));
      return assert.deepStrictEqual(
        byId(shown.map((one) => ({ ...one, tickets: one.tickets.filter(isRight) }))),
        right,
        what,
      );
    }
    assert.deepStrictEqual(features.matches || wanted.kind !== "list" ? byId(shown) : [...shown], right, what);
    if (wanted.kind !== "list") return;
    const total = desk.select(wanted.project, wanted).length;
    assert.deepStrictEqual(
      [query.total.value, query.hasMore.value],
      [total, right.length < total],
      `${what}: its total`,
    );
  }

  async function findAgainOffline() {
    const index = between(0, 1);
    const waits = chance(0.6);
    const reloads = !waits || chance(0.5);
    setOnline(false);
    const wanted = unmountAll(pages[index]);
    if (waits) await advance(EVICTION_MS);
    if (reloads) reload(index);
    const screens = wanted.map((one) => mount(pages[index], one));
    await advance(2000);
    for (const screen of screens) compare(pages[index], screen, "Offline");
    for (const screen of pages[1 - index].screens) compare(pages[1 - index], screen, "Beside an offline tab");
    count("screens found again offline");
    setOnline(true);
  }

  for (const page of pages) mount(page, { kind: "list", project: pickProject() });
  await advance(500);
  for (let round = 0; round < ROUNDS; round++) {
    desk.trouble = features.trouble;
    for (let done = 0; done < STEPS; done++) await step();
    // Later loads would mend most faults. So a round ends with a write, which nothing follows.
    if (features.others && features.realtime) writeAsOtherUser();
    else write(0);
    await advance(2000);
    await rest();
    assert.deepStrictEqual(faults, []);
    for (const page of pages) for (const screen of page.screens) compare(page, screen, "At rest");
    if (features.persist) await findAgainOffline();
  }
  for (const page of pages) {
    unmountAll(page);
    page.close();
  }
}

/** Plays one seed. `overrides` fixes some of its features. */
export async function simulate(seed: number, overrides = {}) {
  const world = createWorld(seed);
  const start = world.now();
  const lines: string[] = [];
  try {
    await play(world, overrides, (text) => lines.push(`${world.now() - start} ${text}`));
  } catch (error) {
    const { message, actual, expected } = error as assert.AssertionError;
    const details = [`shown:  ${JSON.stringify(actual)}`, `server: ${JSON.stringify(expected)}`];
    throw new Error([`Seed ${seed}: ${message.split("\n")[0]}`, ...details, ...lines].join("\n"), { cause: error });
  } finally {
    world.restore();
  }
}
