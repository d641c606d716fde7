// What goes on each generated page, in order. A text is Markdown. The other parts are read from the source.

/** An export, with its JSDoc and its examples. */
const entry = (name) => ({ name });
/**
 * A table of an interface's options. `beyond` leaves out those of another interface, and `omit` names more. `types`
 * spells out those that the source infers for each store, and `unset` is the default of those that name none.
 */
const options = (type, title, more) => ({ options: type, title, ...more });
/** A table of what a function returns. */
const members = (type, title, more) => ({ members: type, title, ...more });

const QUERY_OPTIONS = "It takes the options of [a query](composables.md#usestorequery), and these:";
const QUERY_MEMBERS = "It returns the members of a query, and these:";

export const PAGES = [
  {
    file: "config.md",
    title: "Config",
    parts: [
      "## nuxt.config",
      options("ModuleOptions", "These go under `shapestore`:", { omit: ["action", "model", "view"] }),
      options("StaticActionConfig", "These are the defaults of every action:", { prefix: "action." }),
      options("StoresConfig.model", "For every model:", { prefix: "model." }),
      options("StoresConfig.view", "For every view:", { prefix: "view." }),
      "## Environment variables",
      "The options live in `runtimeConfig`, so the environment can change a built app. Any option that the config sets can be changed that way, and these always. An option with a bad value is named, and stops the build or the server's start.",
      [
        "- `NUXT_PUBLIC_SHAPESTORE_ACTION_ENDPOINT`",
        "- `NUXT_SHAPESTORE_ACTION_SERVER_ENDPOINT`",
        "- `NUXT_SHAPESTORE_ACTION_SERVER_HEADERS`, as JSON",
        "- `NUXT_SHAPESTORE_ACTION_FORWARD_COOKIES_TO`, as JSON or apart by commas",
      ].join("\n"),
      entry("configureStores"),
      options("StoresConfig", "It takes the options of `nuxt.config`, less `asyncContext`, and these:", {
        beyond: "ModuleOptions",
        omit: ["action"],
      }),
      options("ActionConfig", "Under `action`, it also takes:", {
        prefix: "action.",
        beyond: "StaticActionConfig",
      }),
      entry("createStoreScope"),
      members("StoreScope", "It takes the options of `configureStores`, and returns:"),
    ],
  },
  {
    file: "resources.md",
    title: "Resources",
    parts: [
      entry("createResource"),
      options("ResourceOptions", "It takes the four factories of [`createStore`](stores.md#createstore), and these:", {
        types: { identifier: "string | readonly string[]", version: "string", routes: "ResourceRoutes" },
      }),
      options("Unwrap", "### unwrap"),
      options("PagingOptions", "### paging"),
      "### routes",
      options("ResourceRoute", "A route takes the options of [a request](actions.md#a-request), and these:", {
        beyond: "RequestDefinition",
      }),
      entry("useResourceList"),
      options("ResourceListOptions", QUERY_OPTIONS, { beyond: "QueryOptions" }),
      members("UseResourceList", QUERY_MEMBERS, { beyond: "UseStoreQuery" }),
      entry("useResourceItem"),
      options("ItemOptions", QUERY_OPTIONS, { beyond: "QueryOptions" }),
      members("UseResourceItem", QUERY_MEMBERS, { beyond: "UseStoreQuery" }),
      entry("useResourceTable"),
      options("ResourceTableOptions", "It takes the options of `useResourceList`, `params`, and these:", {
        beyond: "ResourceListOptions",
        types: { filters: "ZodObject" },
      }),
      members("UseResourceTable", "It returns the members of a list, and these:", { beyond: "UseResourceList" }),
      entry("belongsTo"),
      options("RelationOptions", "The options of `belongsTo` and `hasMany`:", { types: { include: "Includes" } }),
      "The three composables above take `include` too.",
      ...["hasMany", "prefetchResourceItem", "prefetchResourceList", "loadResourceRows", "useRealId"].map(entry),
      ...["mutable", "inputFields", "extendableInput"].map(entry),
    ],
  },
  {
    file: "forms.md",
    title: "Forms",
    parts: [
      entry("useStoreForm"),
      options("FormOptions"),
      members("UseStoreForm", "It returns:"),
      members("FormRows", "### rowsOf"),
      members("FormMessages", "### messages"),
      members("Conflict", "### conflicts"),
      entry("useAutosave"),
      options("AutosaveOptions"),
      entry("useLeaveGuard"),
      options("LeaveGuardOptions"),
      ...["dateText", "fileInput", "errorMessage"].map(entry),
    ],
  },
  {
    file: "stores.md",
    title: "Stores, models and views",
    parts: [
      entry("createStore"),
      options("StoreOptions"),
      options("Factories", "Write the factories in this order, since the types of each come from those before it:", {
        types: Object.fromEntries(["model", "view", "action", "compose"].map((name) => [name, "(factory) => object"])),
      }),
      "`parts` takes a list of what `defineStorePart` returns.",
      entry("defineStorePart"),
      entry("shape"),
      "It takes a function of a factory, an object of fields, or a schema. See [Shapes](../how-to/shapes.md).",
      "## Models",
      '`one(shape, options)` also takes `nullable: true`, and `many(shape, options)` takes `kind: "record"`.',
      options("ModelOptions"),
      "Beside the methods below, each model has their general form, `commit(mode, value, options)`.",
      members("OneModel", "### A one model", { omit: ["commit"] }),
      members("ListModel", "### A list model", { omit: ["commit"] }),
      members("RecordModel", "### A record model", { omit: ["commit"] }),
      options("ChangeOptions", "### The options of a write"),
      members("ViewFactory", "## Views"),
      ...["ModelOneMode", "ModelManyMode", "ModelManyKind", "ModelSilent", "ModelType", "ViewClone"].map(entry),
    ],
  },
  {
    file: "actions.md",
    title: "Actions and errors",
    parts: [
      "## A request",
      "The first argument of `api.get`, `head`, `post`, `put`, `patch` and `delete`. The plain `api(request, ...commits)` also takes a `method`. A `Dynamic` option is a value, a ref, or a function of the views. An option that is not set here comes from [the config](config.md).",
      options("RequestDefinition"),
      options("RetryOptions", "### retry"),
      "## A commit",
      options("CommitDefinition", "Each further argument:"),
      "## A handler",
      options("HandlerOptions", "The options of `handler(fn, options)`:"),
      members("HandlerContext", "Its function gets:"),
      "## A call",
      options("ActionCall", "A call takes these, as far as its action needs them. They win over the request's:", {
        unset: "none",
      }),
      members("Action", "## An action"),
      ...["multipartAs", "ActionConcurrent", "ActionStatus", "ActionType", "ActionApiMethod"].map(entry),
      members("ActionError", "## What an error holds"),
      ...["ActionApiError", "ShapeError", "ActionCommitError", "ActionHandlerError"].map(entry),
      ...["ActionConcurrentError", "isError", "toError"].map(entry),
    ],
  },
  {
    file: "composables.md",
    title: "Composables for any store",
    parts: [
      entry("useStoreQuery"),
      options("QueryOptions"),
      members("UseStoreQuery", "It returns:"),
      entry("useStoreAction"),
      options("UseStoreActionOptions"),
      members("UseStoreAction", "It returns these, and when isolated also the refs `params`, `query` and `payload`:"),
      entry("useStoreBulk"),
      members("UseStoreBulk"),
      entry("useStoreView"),
      members("UseStoreView", "It returns these, and for a lazy view also `evaluating` and `error`:"),
      options("TrackOptions", "The options of `track`:"),
      entry("useStoreModel"),
      options("LimitOptions"),
      entry("useStoreRows"),
      options("StoreRowsOptions", "", { types: { include: "Includes" } }),
      members("UseStoreRows", "It returns:"),
      ...["useRowKey", "useStoreItem", "useStoreField", "useStoreCompose"].map(entry),
      ...["useIsolatedActionStatus", "useIsolatedActionError"].map(entry),
    ],
  },
  {
    file: "state.md",
    title: "State and the session",
    parts: [
      entry("useStoreSession"),
      options("StoreSessionOptions"),
      members("UseStoreSession", "It returns:"),
      ...["resetStore", "resetAllStores", "invalidateStores", "subscribeStore", "snapshotStore"].map(entry),
      entry("transaction"),
      entry("history"),
      options("HistoryOptions"),
      entry("useStoreHistory"),
      members("StoreHistory"),
      entry("persist"),
      options("PersistOptions"),
    ],
  },
  {
    file: "extensions.md",
    title: "Realtime, locking and offline writes",
    parts: [
      entry("realtime"),
      options("RealtimeOptions"),
      entry("fromEventStream"),
      options("EventStreamOptions"),
      entry("fromWebSocket"),
      options("WebSocketOptions"),
      members("RealtimeSourceContext", "A source of your own is a function that gets:"),
      entry("useRealtimeStatus"),
      entry("locking"),
      options("LockingOptions"),
      entry("offline"),
      options("OfflineOptions"),
      entry("useOfflineQueue"),
      members("UseOfflineQueue", "It returns:"),
      members("QueuedWrite", "Each of `writes` has:"),
    ],
  },
  {
    file: "server-routes.md",
    title: "Server routes",
    parts: [
      "These two are auto-imported in `server/` alone.",
      entry("readShapeBody"),
      options("ShapeBodyOptions"),
      entry("readShapeQuery"),
      options("ShapeQueryOptions"),
    ],
  },
];
