import { nextTick, type ShallowRef, shallowRef, triggerRef } from "vue";
import type { PageLoad, Reply } from "../action/context";
import { stableKey } from "../data/key";
import { isAbort } from "../diagnostics/errors";
import { confirmedValue } from "../model/cell";
import { rowsIn } from "../model/changed-rows";
import type { Rows } from "../model/row-index";
import { KEEP_MS } from "../query/reply-cache";
import { groupOfParams, hasOneOf, type ResourceCache } from "../resource/index";
import type { Need } from "./definition";
import { requestIds } from "./request";

const MAX_REQUESTS = 6;

/**
 * What is known of one need. It is kept among the resource's replies, so it is hydrated, invalidated and reset with
 * them, whichever needs the server happened to load together.
 */
export interface Load extends Reply {
  /** The cached rows that the server no longer gave for it. Absent until it has loaded. */
  result?: Rows;
  /** Set while it is on its way. It never rejects. */
  done?: Promise<void>;
}

/** The needs that one query asks for. */
interface Job {
  loads: Map<Load, Need>;
  done?: Promise<void>;
}

interface Loader {
  /** The jobs that still take more needs, by what their needs have in common. */
  gathering: Map<string, Job>;
  running: number;
  waiting: (() => void)[];
  /** The embedded rows that have gone into the resource. */
  embedded: WeakSet<object>;
  /** Tells the relations on screen that a load has ended, which may have changed no model. */
  landed: ShallowRef<unknown>;
}

/** What all relations to one resource share. Each hangs on its cache, and is freed with it. */
const loaders = /* @__PURE__ */ new WeakMap<ResourceCache, Loader>();

export function loaderOf(cache: ResourceCache): Loader {
  if (!loaders.has(cache)) {
    loaders.set(cache, {
      gathering: new Map(),
      running: 0,
      waiting: [],
      embedded: new WeakSet(),
      landed: shallowRef(),
    });
  }
  return loaders.get(cache)!;
}

export function loadOf({ cache, key }: Need): Load | undefined {
  return cache.store.replies.entries.get(key) as Load | undefined;
}

async function fetchOutcome(needs: Need[], pageLoad?: PageLoad): Promise<Partial<Load>> {
  const [{ cache, call, field }] = needs as [Need];
  const values = needs.map(({ value }) => value);
  const cached = rowsIn(confirmedValue(cache.rows), groupOfParams(cache, call.params));
  try {
    const isReplied = hasOneOf(cache.rows.identifier!, await requestIds(cache, call, field, values, pageLoad));
    const result = field ? cached.filter(hasOneOf(field, values)).filter((row) => !isReplied(row)) : [];
    return { result, error: undefined };
  } catch (error) {
    return isAbort(error) ? { stale: true } : { error: error as Error };
  }
}

/** gather a tick's needs → wait for a turn → request what is still on screen → note the outcome. */
async function runJob(cache: ResourceCache, key: string, job: Job, pageLoad?: PageLoad): Promise<void> {
  const loader = loaderOf(cache);
  await nextTick();
  loader.gathering.delete(key);
  loader.running++;
  if (loader.running > MAX_REQUESTS) await new Promise<void>((resolve) => loader.waiting.push(resolve));

  const loads = [...job.loads];
  const isWanted = loads.some(([load, need]) => load.holders && load === loadOf(need));
  const outcome = isWanted ? await fetchOutcome([...job.loads.values()], pageLoad) : { stale: true };
  loader.running--;
  loader.waiting.shift()?.();

  for (const [load] of loads) {
    if (load.done === job.done) Object.assign(load, outcome, { time: Date.now(), done: undefined });
  }
  triggerRef(loader.landed);
}

function meetsNeed({ store: { scope, replies }, options }: ResourceCache, load: Load, pageLoad?: PageLoad): boolean {
  if (load.rendered && (pageLoad?.hydrating || scope.hydrating())) return true;
  if (load.done || scope.onNuxtServer) return !load.stale;
  // Rows that nothing shows are evicted, however long they count as fresh.
  return replies.isFresh(load, Math.min(options.staleTime ?? 0, KEEP_MS));
}

/** The load that meets a need: a fresh one, one on its way, or a new one. */
export function startLoad(need: Need, force: boolean, pageLoad?: PageLoad): Load {
  const { cache, call, field } = need;
  const load = loadOf(need) ?? { action: "list", began: 0, time: Date.now(), targets: [], holders: 0, stale: true };
  cache.store.replies.set(need.key, load);
  if (!force && meetsNeed(cache, load, pageLoad)) return load;

  const { gathering } = loaderOf(cache);
  const key = typeof field === "string" && cache.options.batch ? stableKey([field, call]) : need.key;
  const job: Job = gathering.get(key) ?? { loads: new Map() };
  gathering.set(key, job);
  job.loads.set(load, need);
  job.done ??= runJob(cache, key, job, pageLoad);
  return Object.assign(load, { stale: false, done: job.done });
}
