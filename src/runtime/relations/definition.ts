import type { MaybeRefOrGetter } from "vue";
import type { Call } from "../action/options";
import type { Fields } from "../data/fields";
import type { ParamValue } from "../http/url";
import type { Cell } from "../model/cell";
import type { Identifier } from "../model/identifier";
import type { IncludeOption, Includes, Relation, RelationTo, WithIncludes } from "../query/include";
import type { ListName, ResourceCache, ResourceId, ResourceListRow, ResourceTypes } from "../resource/index";
import type { AnyStore } from "../scope/instance";

export interface RelationOptions<Of extends ResourceTypes, Include> extends IncludeOption<
  ResourceListRow<Of>,
  ResourceId<Of>,
  Include
> {
  /** The parameters of the related resource's URL, where it has any. */
  params?: MaybeRefOrGetter<Readonly<Record<string, ParamValue>>>;
}

/** A relation to a resource, for the rows that `Parent` and `ParentId` describe. */
export type RelationOf<Of extends ResourceTypes, Include, Parent, ParentId, Field = never> = Relation<
  Parent,
  ParentId
> &
  RelationTo<WithIncludes<ResourceListRow<Of>, Include>, Field>;

/** Related rows that are on screen: those whose `field` has `value`, or without a field, the list that `call` names. */
export interface Need {
  cache: ResourceCache;
  key: string;
  call: Call;
  field?: Identifier;
  value?: unknown;
  /** Without a field: the list. */
  list?: ListName;
  /** The server knows nothing of it yet. */
  isLocal?: boolean;
  /** The cache has all of it, so only a refresh asks for it. */
  isMet?: boolean;
  /** Whether a write to the resource has changed it in a way that only the server knows. */
  isOutdated?(): boolean;
}

/** One pass over the rows on screen. It runs in a computed, so it only notes what is to be done. */
export interface Pass {
  needs: Map<string, Need>;
  afterwards: (() => void)[];
}

/** Starts a pass, and returns the function that finds a parent's related rows in it. */
export type Reader = (pass: Pass, call: Call) => (parent: Fields) => unknown;

/** A relation as it is at run time. */
export interface RelationValue extends Pick<Relation, "join"> {
  resource: AnyStore;
  include?: Includes;
  params?: MaybeRefOrGetter<Call["params"]>;
  useReader(cache: ResourceCache, parents: Cell): Reader;
}
