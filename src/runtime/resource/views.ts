import { mapFields } from "../data/fields";
import type { Models } from "../model/definition";
import type { ViewFactory, Views } from "../view/definition";
import type { ResourceCache } from "./cache/cache";
import type { ListView } from "./cache/lists/lists";
import type { Shown } from "./cache/retention/retention";
import type { Current } from "./cache/tables/models";

export function resourceViews({ from }: ViewFactory<Models>, ownCache: () => ResourceCache): Views {
  function view(shown: Shown, resolve: (cache: ResourceCache, current: Current) => unknown): Views[string] {
    const resolver = (current: unknown): unknown => {
      const cache = ownCache();
      cache.retention.noteShown(shown);
      return resolve(cache, current as Current);
    };
    return from("$current", resolver, { clone: false });
  }
  const currentList = (cache: ResourceCache, { list }: Current): ListView =>
    cache.lists.read(list === undefined ? undefined : { key: list });

  return {
    list: view("list", (cache, current) => currentList(cache, current).rows),
    total: view("list", (cache, current) => currentList(cache, current).total),
    current: view("row", (cache, { parent, id }) => cache.identity.wholeRow(parent, id) ?? null),
  };
}

/** Makes a resource's own views of `rows` keep the rows from being evicted while they are on screen. */
export function holdingRows(views: Views, ownCache: () => ResourceCache): Views {
  return mapFields(views, (view) => {
    const { models, resolver, options, lazy } = view;
    // A lazy view would do its async work again each time the cache looked for its readers.
    if (lazy || !models.includes("rows")) return view;
    return {
      ...view,
      options: resolver ? options : { clone: false, ...options },
      resolver(...values: unknown[]) {
        ownCache().retention.noteShown("rows");
        return resolver ? resolver(...values) : values[0];
      },
    };
  });
}
