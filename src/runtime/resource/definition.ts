import type { core, output, ZodObject, ZodType } from "zod";
import type { ActionDefinition, ApiCall, ParamsOf, RequestDefinition } from "../action/definition";
import type { SharedOptions } from "../action/options";
import type { Fields } from "../data/fields";
import type { Immutable } from "../data/immutable";
import type { ParamValue } from "../http/url";
import type { ModelDefinition } from "../model/definition";
import type { AnyStore } from "../scope/instance";
import type { InputValue } from "../shape/encode";
import type { MarkedKeys } from "../shape/meta";
import type { ObjectSchema } from "../shape/schema";
import type { None, StoreOptions } from "../store/definition";
import type { ViewDefinition } from "../view/definition";
import type { PagingOptions } from "./paging";
import type { Unwrap } from "./plugins";

export interface ResourceOptions<
  Url extends string = string,
  Schema extends ObjectSchema = ZodObject,
  Create = ZodType | undefined,
  Update = ZodType | undefined,
  Id = string,
> extends StoreOptions {
  /** The collection's URL. A row's is this and `/:id`, with a closing slash if this has one. */
  url: Url;
  shape: Schema;
  /** The field that tells rows apart, where the shape marks none. */
  identifier?: Id;
  /** Schemas for the bodies, in place of those made from the shape. `create` serves `replace` too. */
  input?: { create?: Create; update?: Update };
  /** Shows writes at once, and takes back those that fail. */
  optimistic?: boolean;
  /** For this many milliseconds a list or a row counts as fresh. Default: 0. */
  staleTime?: number;
  /** Where an envelope holds the data. */
  unwrap?: Unwrap;
  paging?: PagingOptions;
  /** Options for all six requests. */
  request?: Omit<SharedOptions, "concurrent"> &
    Pick<RequestDefinition, "endpoint" | "headers" | "query" | "timeout" | "hooks">;
  /** Other reads that each write makes stale, beside this resource's lists. */
  invalidates?: RequestDefinition["invalidates"];
}

type IdentifierOf<Schema extends ObjectSchema, Id> = [Id] extends [never]
  ? [MarkedKeys<Schema, "~identifier">] extends [never]
    ? "id"
    : MarkedKeys<Schema, "~identifier">
  : Id;

type Writable<Schema extends ObjectSchema> = Omit<InputValue<Schema>, MarkedKeys<Schema, "~readonly">>;

type CreateBody<Schema extends ObjectSchema, Id, Input> = Input extends ZodType
  ? InputValue<Input>
  : core.util.Prettify<
      Omit<Writable<Schema>, IdentifierOf<Schema, Id> & PropertyKey> &
        Partial<Pick<Writable<Schema>, IdentifierOf<Schema, Id> & keyof Writable<Schema>>>
    >;

type UpdateBody<Schema extends ObjectSchema, Input> = Input extends ZodType
  ? InputValue<Input>
  : core.util.Prettify<Partial<Writable<Schema>>>;

type RowParams<Url extends string> = core.util.Prettify<ParamsOf<Url> & { id: ParamValue }>;
type Generated<Params, Body, Result> = ActionDefinition<ApiCall<Params, Fields, Body, "rows">, Result>;

/** What `createResource` generates. */
export type ResourceLayers<Url extends string, Schema extends ObjectSchema, Create, Update, Id> = {
  model: { rows: ModelDefinition<"list", output<Schema>, output<Schema>[], false> };
  view: {
    list: ViewDefinition<readonly Immutable<output<Schema>>[]>;
    current: ViewDefinition<Immutable<output<Schema>> | null>;
    total: ViewDefinition<number>;
  };
  action: {
    list: Generated<ParamsOf<Url>, unknown, readonly Immutable<output<Schema>>[]>;
    get: Generated<RowParams<Url>, unknown, Immutable<output<Schema>>>;
    create: Generated<ParamsOf<Url>, CreateBody<Schema, Id, Create>, Immutable<output<Schema>>>;
    update: Generated<RowParams<Url>, UpdateBody<Schema, Update>, Partial<Immutable<output<Schema>>>>;
    replace: Generated<RowParams<Url>, CreateBody<Schema, Id, Create>, Partial<Immutable<output<Schema>>>>;
    delete: Generated<RowParams<Url>, unknown, undefined>;
  };
  compose: None;
};

/** Any store that `createResource` made. */
export interface AnyResource extends AnyStore {
  readonly "~types": AnyStore["~types"] & {
    model: { rows: ModelDefinition };
    action: Record<"list" | "get", ActionDefinition>;
  };
}

export type ResourceRow<Of extends AnyResource> = Immutable<Of["~types"]["model"]["rows"]["~types"]["row"]>;
