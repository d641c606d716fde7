import { addImports, addImportsDir, addServerImports, createResolver, getLayerDirectories } from "@nuxt/kit";
import type { Nuxt } from "@nuxt/schema";

// `history` and `transaction` are not here: one would shadow `window.history`, and both are common words.
const EVERYWHERE = [
  "createStore",
  "createResource",
  "defineStorePart",
  "shape",
  "multipartAs",
  "configureStores",
  "createStoreScope",
  "resetStore",
  "resetAllStores",
  "invalidateStores",
  "snapshotStore",
  "subscribeStore",
];
const IN_ROUTES = ["readShapeBody", "readShapeQuery"];
const ENUMS = [
  "ModelOneMode",
  "ModelManyMode",
  "ModelManyKind",
  "ModelSilent",
  "ViewClone",
  "ActionConcurrent",
  "ActionStatus",
];
const COMPOSABLES = [
  "useStoreAction",
  "useStoreBulk",
  "useStoreView",
  "useStoreModel",
  "useStoreCompose",
  "useStoreItem",
  "useStoreField",
  "useStoreQuery",
  "useStoreForm",
  "dateText",
  "fileInput",
  "useStoreHistory",
  "useResourceList",
  "useResourceItem",
  "useResourceTable",
  "prefetchResourceItem",
  "prefetchResourceList",
  "useRealId",
  "loadResourceRows",
  "useStoreRows",
  "useRowKey",
  "belongsTo",
  "hasMany",
  "useRealtimeStatus",
  "useOfflineQueue",
  "useStoreSession",
  "mutable",
  "useIsolatedActionStatus",
  "useIsolatedActionError",
];

/** Names that an app may well have given to composables of its own, which then win. */
const YIELDING = ["useAutosave", "useLeaveGuard"];
/** Below that of any layer's own composables. */
const YIELDING_PRIORITY = -1000;

const COMPOSABLE_TYPES = [
  "UseStoreAction",
  "UseStoreActionOptions",
  "UseStoreCompose",
  "UseStoreModel",
  "UseStoreModelOptions",
  "UseStoreView",
  "UseStoreViewTrackOptions",
  "IsolatedActionCall",
];

/** Registers the public API, and the `stores` folder of each layer. */
export function addAutoImports(nuxt: Nuxt, runtime: string): void {
  const imports = (names: string[], more?: object): { name: string; from: string }[] =>
    names.map((name) => ({ name, from: runtime, ...more }));
  // An enum is a value and a type under one name.
  const everywhere = [
    ...imports([...EVERYWHERE, ...ENUMS]),
    ...imports(ENUMS, { type: true, declarationType: "enum" }),
    ...imports(["ShapeInfer"], { type: true }),
  ];
  addImports([...everywhere, ...imports(COMPOSABLES), ...imports(COMPOSABLE_TYPES, { type: true })]);
  addImports(imports(YIELDING, { priority: YIELDING_PRIORITY }));
  addServerImports([...everywhere, ...imports(IN_ROUTES)]);
  addImportsDir(getLayerDirectories(nuxt).map(({ app }) => createResolver(app).resolve("stores")));
}
