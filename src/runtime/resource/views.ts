import { realId } from "../action/optimistic";
import { type Fields, mapFields } from "../data/fields";
import type { Models } from "../model/definition";
import type { StoreInstance } from "../scope/instance";
import type { ViewFactory, Views } from "../view/definition";
import { readList, rowById } from "./lists";
import { noteWatched } from "./usage";

export function resourceViews({ from }: ViewFactory<Models>, store: () => StoreInstance): Views {
  const view = (name: "list" | "id", resolve: (instance: StoreInstance, asked: unknown) => unknown): Views[string] =>
    from(
      "$asked",
      (asked) => {
        noteWatched(store(), name);
        return resolve(store(), (asked as Fields)[name]);
      },
      { clone: false },
    );
  return {
    list: view("list", (instance, list) => readList(instance, list as string).rows),
    total: view("list", (instance, list) => readList(instance, list as string).total),
    current: view("id", (instance, id) => rowById(instance, realId(instance, id)) ?? null),
  };
}

/** Makes a resource's own views of `rows` keep the rows from being dropped while they are on screen. */
export function holdingRows(views: Views, store: () => StoreInstance): Views {
  return mapFields(views, (view) => {
    const { models, resolver, options, lazy } = view;
    // A lazy view would do its async work again each time the cache looked for its readers.
    if (lazy || !models.includes("rows")) return view;
    return {
      ...view,
      options: resolver ? options : { clone: false, ...options },
      resolver(...values: unknown[]) {
        noteWatched(store(), "rows");
        return resolver ? resolver(...values) : values[0];
      },
    };
  });
}
