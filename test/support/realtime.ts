import { createResource, realtime, shape, subscribeStore, useResourceList } from "nuxt-shapestore/runtime";
import { restApi } from "./rest";
import { fakeClock, onScreen, settled } from "./screen";

export const ticketShape = shape((f) => ({
  id: f.number().meta({ readonly: true }),
  title: f.string(),
  status: f.string().default("open"),
  note: f.string().optional(),
  version: f.number().optional(),
}));

export const ticket = (id: number, fields = {}) => ({ id, title: `Ticket ${id}`, status: "open", ...fields });

/** A function source that the test drives. `runs` has what each of its connections was given. */
export function manualSource() {
  const runs = [];
  return {
    runs,
    source: (context) => void runs.push(context),
    push: (events) => runs.at(-1).push(events),
    setStatus: (status) => runs.at(-1).setStatus(status),
  };
}

/** A page with a loaded list of three tickets and an open connection, on a clock that the test moves. */
export async function livePage(options = {}, { query = {}, live = {}, more = [], rest = {} } = {}) {
  const advance = fakeClock();
  const stamp = options.version ? { version: 1 } : {};
  const api = await restApi(
    [1, 2, 3].map((id) => ticket(id, stamp)),
    { save: (row) => (options.version ? { ...row, version: (row.version ?? 0) + 1 } : row), ...rest },
  );
  const feed = manualSource();
  const tickets = createResource({
    name: "tickets",
    url: "/tickets",
    shape: ticketShape,
    matches: (row, { status }) => !status || row.status === status,
    extensions: [realtime(feed.source, live), ...more],
    ...options,
  });
  const commits = [];
  const list = onScreen(api.scope, () => {
    subscribeStore(tickets, { success: (event) => event.name === "rows" && commits.push(event.mode) });
    return useResourceList(tickets, { query });
  });
  await settled(list);
  feed.setStatus("open");

  /** Lets every event be committed, and every refetch that they cause be answered. */
  async function settle() {
    for (let round = 0; round < 3; round++) {
      await settled(list);
      await advance(600);
    }
    await settled(list);
  }
  await settle();
  api.takeLog();
  commits.length = 0;

  return {
    api,
    feed,
    tickets,
    list,
    commits,
    advance,
    settle,
    run: api.scope.run,
    /** Pushes events, and waits a frame. */
    async push(...events) {
      feed.push(events);
      await advance(17);
    },
    ids: () => list.rows.value.map(({ id }) => id),
    row: (id) => list.rows.value.find((row) => row.id === id),
    cachedIds: () => api.scope.run(() => tickets.model.rows.value.map(({ id }) => id)),
  };
}
