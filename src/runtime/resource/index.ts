// What other folders may use of a resource. Each owner's state is read and changed through that owner alone.

// The public API.
export { createResource } from "./resource";
export { loadResourceRows } from "./rest/batch";
export { type UseResourceItem, useResourceItem } from "./use-item";
export { type UseResourceList, useResourceList } from "./use-list";
export type { ResourceListOptions } from "./loading-list";
export { prefetchResourceItem, prefetchResourceList } from "./prefetch";
export { type ResourceOptions, type ResourceRoute, type ResourceRoutes, ROW_EDITS } from "./options/options";
export type { PagingOptions } from "./options/paging";
export type {
  AnyResource,
  GivenId,
  ResourceId,
  ResourceListMeta,
  ResourceListRow,
  ResourceRow,
  ResourceTypes,
  ResourceWith,
} from "./options/types";

// The cache.
export { cacheOf, findCache, openList, resetOwners, type ResourceCache } from "./cache/cache";
export { subjectOf } from "./cache/freshness";
export type { RowsChange } from "./cache/ingest/ingest";
export type { ListName } from "./cache/lists/lists";
export type { List } from "./cache/lists/membership";
export { fieldsOfReply, type FieldTree } from "./cache/merge/field-tree";
export { compareVersions } from "./cache/merge/version";
export type { Usage } from "./cache/retention/retention";
export { type Page, type RowKey, rowKey } from "./cache/tables/models";
export {
  addressOf,
  givenId,
  groupOf,
  groupOfParams,
  idOfRow,
  metadataAt,
  pagesOf,
  paramsOfRow,
  parentOf,
  requireParent,
  rowAt,
  rowGroups,
  tracked,
  untracked,
  writeTo,
} from "./cache/tables/tables";

// Loading rows.
export { type LoadingList, useLoadingList } from "./loading-list";
export { firstPosition, pagingParams } from "./options/paging";
export { hasOneOf, loadIdsBy } from "./rest/batch";
export type { ResourceCall } from "./rest/call";
export { loadAllPages, loadPages } from "./rest/load-pages";

// The steps of a write, which the offline queue takes too.
export { refuseFailure } from "./rest/acknowledgements";
export { type RowlessExchange, withCreatedRow } from "./rest/created-row";
export { withBody, wrapped } from "./rest/envelope";
export { splitBody } from "./rest/follow-up";
export { rowInReply, storedRow, unwrapRow } from "./rest/replies";
export { sentIdOf, showable } from "./rest/sent";
export { noteLayers } from "./rest/write";

// Comparing a write with its row, for `locking` and the queue.
export { fetchRow, readFor, rowsOfWrite, writeToRows } from "./rest/replies";
export { parseWireRow, withValues } from "./rest/rewrite-body";
export { fieldsThatFit } from "./rest/sent";
export { loadsBeforeUpdate } from "./rest/write";
export { countsNoRow, hasSentValues } from "./rest/zero-count";

// The cache in a storage, for `persist`.
export type { StorageLimit } from "./stored/limit";
export { StoredCache } from "./stored/stored-cache";
export { upgradeStored } from "./stored/upgrade";
export { updatesWholeRow } from "./options/route-options";
