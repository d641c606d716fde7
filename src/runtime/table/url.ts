import { getCurrentInstance, nextTick, onMounted, onScopeDispose } from "vue";
import { type Fields, filterFields, own, toList } from "../data/fields";
import { equal } from "../data/immutable";
import { SERVER } from "../diagnostics/environment";
import type { Scope } from "../scope/scope";
import type { UrlState } from "./state";

/** The parts of vue-router that a table uses. The router of a Nuxt app without pages has them too. */
interface Route {
  path: string;
  fullPath: string;
  query: Fields;
  hash: string;
  matched: readonly unknown[];
}

type Target = Pick<Route, "path" | "query" | "hash">;

interface Router extends Record<HistoryMode, (to: Target) => Promise<unknown>> {
  currentRoute: { value: Route };
  options: { history?: { location: string; replace(to: string): void } };
  resolve(to: Target): { fullPath: string };
  beforeEach(guard: (to: Route, from: Route) => void): () => void;
  afterEach(hook: (to: Route, from: Route, failure?: { type?: number }) => void): () => void;
  onError(handler: () => void): () => void;
}

/** vue-router's `NavigationFailureType.cancelled`: a later navigation has taken this one's place. */
const SUPERSEDED = 8;

export type HistoryMode = "push" | "replace";

export interface UrlBinding {
  /** The table's part of the query, as the table began. */
  initial: UrlState;
  /** Brings the URL up to date. The changes of one tick make one history entry. */
  write(mode: HistoryMode): void;
}

interface UrlOptions {
  prefix: string;
  names: readonly string[];
  /** The table's state, as the URL should have it. */
  current(): UrlState;
  /** Someone else has changed the URL: Back, a link, or the app's code. */
  onNavigated(url: UrlState): void;
}

/** Keeps a table's state in the route's query. Nothing where the app has no router. */
export function useUrlBinding(scope: Scope, options: UrlOptions): UrlBinding | undefined {
  const instance = getCurrentInstance();
  const app = instance?.appContext.app ?? scope.app;
  const router = (app?.config.globalProperties as { $router?: Router } | undefined)?.$router;
  if (!router) return;
  const { prefix, names, current, onNavigated } = options;

  function partOf({ query }: Route): UrlState {
    const given = names.filter((name) => own(query, prefix + name) !== undefined);
    return Object.fromEntries(given.map((name) => [name, toList(query[prefix + name]).map((text) => `${text ?? ""}`)]));
  }

  const initial = partOf(router.currentRoute.value);
  if (SERVER) return { initial, write() {} };

  const [topRoute] = router.currentRoute.value.matched;
  /** A page that is being left is still on screen while the next one loads, and that one's query is not the table's. */
  const ownPaths = new Set([router.currentRoute.value.path]);
  let wanted: HistoryMode | undefined;
  let writing: { mode: HistoryMode; part: UrlState; to: Target } | undefined;
  /** A write during another navigation would cancel it. */
  let isNavigating = false;
  let isReady = !instance || instance.isMounted;

  function flush(): void {
    if (!wanted || !isReady || isNavigating || writing) return;
    const mode = wanted;
    const route = router!.currentRoute.value;
    const part = current();
    wanted = undefined;
    // A table in a parent route stays on screen under its children's paths, where a click still makes an entry.
    if (mode === "push" && route.matched[0] === topRoute) ownPaths.add(route.path);
    if (!ownPaths.has(route.path) || equal(part, partOf(route))) return;

    const others = filterFields(route.query, (_, key) => !names.some((name) => prefix + name === key));
    const ours = Object.entries(part).map(([name, texts]) => [prefix + name, texts.length > 1 ? texts : texts[0]]);
    const to = { path: route.path, hash: route.hash, query: { ...others, ...Object.fromEntries(ours) } };
    writing = { mode, part, to };
    // The router reports its own errors.
    router![mode](to).catch(() => {});
  }

  function write(mode: HistoryMode): void {
    if (wanted !== "push") wanted = mode;
    void nextTick(flush);
  }

  /** A link that is followed just after typing cancels the table's own navigation. Back must still find the search. */
  function beforeNavigation(to: Route, from: Route): void {
    isNavigating = true;
    const { history } = router!.options;
    // Back and Forward have moved to another entry already.
    if (writing?.mode !== "replace" || to.path === from.path || history?.location !== from.fullPath) return;
    history.replace(router!.resolve(writing.to).fullPath);
  }

  function afterNavigation(to: Route, from: Route, failure?: { type?: number }): void {
    if (failure?.type === SUPERSEDED) return;
    const written = writing;
    const isOurs = written && equal(partOf(to), written.part) && to.path === from.path;
    const leftTableAlone = failure || (to.path === from.path && equal(partOf(to), partOf(from)));
    isNavigating = false;
    writing = undefined;
    if (isOurs || leftTableAlone) {
      // Ours was superseded, as by that of a second table on the page.
      if (written && !isOurs) write(written.mode);
      else void nextTick(flush);
      return;
    }
    wanted = undefined;
    if (ownPaths.has(to.path)) onNavigated(partOf(to));
  }

  const stops = [
    router.beforeEach(beforeNavigation),
    router.afterEach(afterNavigation),
    router.onError(() => {
      isNavigating = false;
      writing = undefined;
    }),
  ];
  if (!isReady) {
    onMounted(() =>
      scope.afterHydration(() => {
        isReady = true;
        flush();
      }),
    );
  }
  onScopeDispose(() => {
    isReady = false;
    for (const stop of stops) stop();
  });
  return { initial, write };
}
