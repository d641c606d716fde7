import {
  belongsTo,
  createResource,
  createStoreScope,
  hasMany,
  offline,
  persist,
  realtime,
  useOfflineQueue,
  useResourceItem,
  useResourceList,
} from "nuxt-shapestore/runtime";
import { createFetch } from "ofetch";
import { effectScope, watchEffect } from "vue";
import * as z from "zod";
import { inTab, type World } from "../simulation/world";
import { PAGE_SIZE } from "./server";

// One tab of the help desk, with the features that the seed has chosen.

const fromServer = z.number().meta({ readonly: true });
const personShape = z.object({ id: fromServer, name: z.string(), version: fromServer });
const ticketShape = z.object({
  id: fromServer,
  project: z.string().meta({ readonly: true }),
  /** It never changes, so it tells a row that shows twice. */
  name: z.string(),
  title: z.string(),
  status: z.string(),
  ownerId: z.number(),
  version: fromServer,
});

/** Events come in order and late. A connection that breaks misses those of its gap. */
function sourceFor({ after, between, chance, now }: World, desk, tab, trace) {
  return ({ push, setStatus, signal }) => {
    let due = 0;
    function inOrder(deliver) {
      due = Math.max(due, now() + between(5, 150));
      after(due - now(), () => signal.aborted || deliver(), tab);
    }
    function listener(event) {
      if (tab.device.online && !chance(desk.trouble / 2)) {
        return inOrder(() => (trace(`${tab.name}: event ${JSON.stringify(event)}`), push(event)));
      }
      desk.listeners.delete(listener);
      inOrder(() => setStatus("connecting"));
      after(between(200, 2000), connect, tab);
    }
    function connect() {
      if (signal.aborted) return;
      if (!tab.device.online) return void after(30_000, connect, tab);
      desk.listeners.add(listener);
      inOrder(() => (trace(`${tab.name}: open`), setStatus("open")));
    }
    signal.addEventListener("abort", () => desk.listeners.delete(listener));
    connect();
  };
}

function defineResources(features, extensions) {
  const { version, optimistic, staleTime, paging, keys } = features;
  const shared = { version: version ? "version" : undefined, optimistic, staleTime, extensions };
  const people = createResource({
    ...shared,
    name: "people",
    url: "/people",
    shape: personShape,
    batch: features.batch ? (field, values) => ({ [`${field}__in`]: values.join() }) : undefined,
  });
  const tickets = createResource({
    ...shared,
    name: "tickets",
    url: features.isNested ? "/projects/:project/tickets" : "/tickets",
    shape: ticketShape,
    identifier: keys === "composite" ? ["project", "id"] : undefined,
    perParent: keys === "perParent",
    unwrap: { list: "data" },
    paging: paging && { kind: paging, size: PAGE_SIZE, total: "total", next: paging === "cursor" ? "next" : undefined },
    matches: features.matches
      ? (row, { status, ownerId }) => (!status || row.status === status) && (!ownerId || row.ownerId === ownerId)
      : undefined,
  });
  return { people, tickets };
}

export function openPage(world: World, desk, device, features, name: string, trace) {
  const tab = { name, device, closed: false, events: new EventTarget() };
  return inTab(tab, () => {
    const storage = world.storageOf(tab);
    const { items } = device;
    const asyncStorage = { ...storage, getItem: async (key) => storage.getItem(key) };
    const webStorage = { ...storage, setItem: (key, text) => void (tab.closed || items.set(key, text)) };
    const queueOptions = { storage, idempotencyHeader: "Idempotency-Key" };
    const { people, tickets } = defineResources(
      features,
      [
        features.persist && persist({ storage: features.slowStorage ? asyncStorage : webStorage }),
        features.offline && offline(queueOptions),
        features.realtime && realtime(sourceFor(world, desk, tab, trace)),
      ].filter(Boolean),
    );
    const scope = createStoreScope({ action: { fetch: createFetch({ fetch: desk.fetchFor(tab) as never }) } });
    const run = (work) => inTab(tab, () => scope.run(work));
    const include = features.relations ? { owner: belongsTo(people, "ownerId") } : undefined;

    function useScreen({ kind, project, status, id }) {
      const params = project ? { project } : {};
      if (kind === "list") return useResourceList(tickets, { params, query: { status } }, { include });
      if (kind === "item") {
        return useResourceItem(tickets, features.keys === "composite" ? { project, id } : id, { params, include });
      }
      const ofOwner = (person) => ({ params, query: { ownerId: person.id } });
      const relation = kind === "people by field" ? hasMany(tickets, "ownerId", { params }) : hasMany(tickets, ofOwner);
      return useResourceList(people, {}, { include: { tickets: relation } });
    }

    /** Does what a component does: it loads, and reads what it shows whenever that changes. */
    function mount(wanted, onRender = (_rows) => {}) {
      const effects = effectScope(true);
      const query = run(() => effects.run(() => useScreen(wanted)));
      const read = () => query.rows?.value ?? (query.row.value ? [query.row.value] : []);
      effects.run(() => watchEffect(() => onRender(read())));
      return { wanted, query, read, unmount: () => run(() => effects.stop()) };
    }

    const queue = features.offline ? run(() => useOfflineQueue(queueOptions)) : undefined;
    function close() {
      world.close(tab);
      inTab(tab, scope.dispose);
    }
    return { tab, name, people, tickets, queue, run, mount, close, screens: [] };
  });
}
