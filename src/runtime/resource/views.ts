import { mapFields } from "../data/fields";
import type { Models } from "../model/definition";
import type { ViewFactory, Views } from "../view/definition";
import { type ResourceCache, type Shown, wholeRow } from "./cache/cache";
import { noteShown } from "./cache/retention/eviction";
import { listState } from "./cache/lists/lists";
import { type ListView, readList } from "./cache/lists/live-list";
import type { Current } from "./cache/tables/models";

export function resourceViews({ from }: ViewFactory<Models>, findCache: () => ResourceCache): Views {
  function view(shown: Shown, resolve: (cache: ResourceCache, current: Current) => unknown): Views[string] {
    const resolver = (current: unknown): unknown => {
      const cache = findCache();
      noteShown(cache, shown);
      return resolve(cache, current as Current);
    };
    return from("$current", resolver, { clone: false });
  }
  const currentList = (cache: ResourceCache, { list }: Current): ListView =>
    readList(cache, list === undefined ? undefined : listState(cache, list));

  return {
    list: view("list", (cache, current) => currentList(cache, current).rows),
    total: view("list", (cache, current) => currentList(cache, current).total),
    current: view("row", (cache, { parent, id }) => wholeRow(cache, parent, id) ?? null),
  };
}

/** Makes a resource's own views of `rows` keep the rows from being evicted while they are on screen. */
export function holdingRows(views: Views, findCache: () => ResourceCache): Views {
  return mapFields(views, (view) => {
    const { models, resolver, options, lazy } = view;
    // A lazy view would do its async work again each time the cache looked for its readers.
    if (lazy || !models.includes("rows")) return view;
    return {
      ...view,
      options: resolver ? options : { clone: false, ...options },
      resolver(...values: unknown[]) {
        noteShown(findCache(), "rows");
        return resolver ? resolver(...values) : values[0];
      },
    };
  });
}
