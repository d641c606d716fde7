export {
  ActionApiError,
  ActionCommitError,
  ActionConcurrentError,
  ActionHandlerError,
  isError,
  ShapeError,
  toError,
} from "./diagnostics/errors";
export type { ActionError } from "./diagnostics/errors";
export { mutable } from "./data/immutable";
export type { DeepPartial, Immutable } from "./data/immutable";

export { shape } from "./shape/shape";
export type { Shape, ShapeInfer } from "./shape/shape";
export type { ShapeFactory } from "./shape/factory";
export type { InputValue } from "./shape/encode";
export type { MarkedKeys } from "./shape/meta";
export type { Validate } from "./shape/parse";

export { invalidateStores } from "./query/invalidation";
export { createStore, defineStorePart } from "./store/store";
export { configureStores } from "./scope/current";
export { createStoreScope } from "./scope/store-scope";
export type { StoresConfig } from "./scope/config";
export type { AnyStore } from "./scope/instance";
export type { Store, StoreExtension, StorePart } from "./store/definition";
export type { ScopeState } from "./scope/snapshot";
export type { StoreScope } from "./scope/store-scope";

export { ActionApiMethod } from "./http/message";
export type { ApiRequest, ApiResponse, HeadersInput } from "./http/message";
export { type Extendable, extendableInput } from "./shape/extendable-input";
export { type FromRow, inputFields } from "./shape/input-fields";
export { multipartAs } from "./http/multipart-formats";
export type { QueryFormat } from "./http/query";
export type { Retry, RetryOptions } from "./http/retry";
export type { UploadProgress } from "./http/upload";
export type { ParamValue } from "./http/url";

export { ModelManyKind, ModelManyMode, ModelOneMode, ModelSilent, ModelType } from "./model/definition";
export type { ModelDefinition, ModelFactory, ModelOptions } from "./model/definition";
export type { ChangeOptions, WriteOptions } from "./model/change";
export type { CommitSource } from "./model/cell";
export type { ListModel, OneModel, RecordModel } from "./model/methods";

export { ViewClone } from "./view/definition";
export type { LazyView, LazyViewDefinition, ViewDefinition, ViewFactory } from "./view/definition";

export { ActionConcurrent, ActionStatus, ActionType } from "./action/options";
export type { ActionCall, ActionConfig, ApiCallOptions, BaseCallOptions } from "./action/options";
export type {
  Action,
  ActionDefinition,
  ActionFactory,
  ApiCall,
  CommitContext,
  CommitDefinition,
  HandlerCall,
  HandlerContext,
  RequestDefinition,
} from "./action/definition";

export { useIsolatedActionError, useIsolatedActionStatus, useStoreAction } from "./store/use-action";
export { type BulkResult, type UseStoreBulk, useStoreBulk } from "./store/use-bulk";
export { useStoreCompose } from "./store/use-compose";
export { useStoreField } from "./store/use-field";
export { useStoreItem } from "./store/use-item";
export { useRealId } from "./store/use-real-id";
export { useStoreModel } from "./store/use-model";
export { useStoreQuery } from "./query/use-query";
export { useStoreView } from "./store/use-view";
export type { UseStoreAction } from "./store/use-action";
export type { QueryOptions, UseStoreQuery } from "./query/runner";
export type { UseStoreView } from "./store/use-view";

export { errorMessage } from "./form/error-message";
export { dateText, fileInput } from "./form/inputs";
export { type AutosaveOptions, useAutosave } from "./form/use-autosave";
export { type LeaveGuardOptions, useLeaveGuard } from "./form/use-leave-guard";
export { useStoreForm } from "./form/use-form";
export type { FormMessages } from "./scope/form-config";
export type { UseStoreForm } from "./form/definition";
export type { Conflict } from "./data/three-way";

export { locking, type LockingOptions } from "./locking/locking";
export type { LockCondition } from "./locking/conditions";

export { readShapeBody, readShapeQuery } from "./routes/read-shape";
export type { ShapeBodyOptions, ShapeQueryOptions } from "./routes/read-shape";
export type { ShapeBody } from "./routes/types";

export {
  createResource,
  loadResourceRows,
  prefetchResourceItem,
  prefetchResourceList,
  useResourceItem,
  useResourceList,
} from "./resource/index";
export type {
  AnyResource,
  PagingOptions,
  ResourceListMeta,
  ResourceListOptions,
  ResourceListRow,
  ResourceOptions,
  ResourceRoute,
  ResourceRoutes,
  ResourceRow,
  UseResourceItem,
  UseResourceList,
} from "./resource/index";

export { useResourceTable } from "./table/use-table";
export type { ResourceTableOptions, TableSort, UseResourceTable } from "./table/definition";

export { useRowKey } from "./rows/use-row-key";
export { useStoreRows } from "./rows/use-rows";
export type { StoreRowsOptions, UseStoreRows } from "./rows/use-rows";

export { belongsTo } from "./relations/belongs-to";
export { hasMany } from "./relations/has-many";
export type { Includes, Relation, WithIncludes } from "./query/include";

export { history, useStoreHistory } from "./extensions/history";
export { persist } from "./extensions/persist/persist";
export { resetAllStores, resetStore } from "./extensions/reset";
export { snapshotStore } from "./extensions/snapshot";
export { subscribeStore } from "./extensions/subscribe";
export { transaction } from "./extensions/transaction";
export type { HistoryOptions, StoreHistory } from "./extensions/history";
export type { PersistOptions } from "./extensions/persist/persist";
export type { StoreSnapshot } from "./extensions/snapshot";
export type { PersistStorage } from "./extensions/persist/storage";
export type { ActionEvent, CommitEvent, StoreEvent } from "./extensions/subscribe";

export type { StoreSessionOptions, UseStoreSession } from "./session/types";
export { useStoreSession } from "./session/use-session";

export { offline } from "./offline/offline";
export type { OfflineOptions, QueuedWrite, QueuedWriteStatus, UseOfflineQueue } from "./offline/types";
export { useOfflineQueue } from "./offline/use-queue";

export { type EventStreamOptions, fromEventStream } from "./realtime/event-stream";
export { realtime, type RealtimeOptions, useRealtimeStatus } from "./realtime/realtime";
export type { RealtimeMessage } from "./realtime/reconnect";
export type { RealtimeEvent, RealtimeSource, RealtimeSourceContext, RealtimeStatus } from "./realtime/source";
export { fromWebSocket, type WebSocketOptions } from "./realtime/web-socket";

// The names that Harlemify has for these types.
export type {
  ActionApiCall,
  ActionApiCallOptions,
  ActionApiCommitContext,
  ActionCallBaseOptions,
  ActionCallBindOptions,
  ActionCallCommitOptions,
  ActionCallOptions,
  ActionCallTransformerOptions,
  ActionHandlerCall,
  ActionHandlerCallOptions,
  ActionHandlerOptions,
  ActionHookPostContext,
  ActionHookPreContext,
  ActionHookRequest,
  ActionHookResponse,
  ActionHooks,
  ActionResolvedApi,
  ComposeCall,
  ComposeCallback,
  ComposeContext,
  ComposeDefinitions,
  IsolatedActionCall,
  ModelManyCommitOptions,
  ModelOneCommitOptions,
  RuntimeConfig,
  StoreCompose,
  StoreConfig,
  UseStoreActionOptions,
  UseStoreCompose,
  UseStoreModel,
  UseStoreModelOptions,
  UseStoreViewTrackOptions,
  ViewDefinitionOptions,
} from "./store/harlemify";
