import type { ZodObject, ZodType } from "zod";
import type { RequestDefinition } from "../../action/definition";
import type { SharedOptions } from "../../action/options";
import { type Fields, isList } from "../../data/fields";
import type { Immutable } from "../../data/immutable";
import type { ActionApiMethod } from "../../http/message";
import type { ParamValue } from "../../http/url";
import type { Identifier } from "../../model/identifier";
import type { AnySchema, RowSchema } from "../../shape/schema";
import type { StoreOptions } from "../../store/definition";
import type { BodyPick, PagingOptions } from "./paging";
import type { RouteOptions } from "./route-options";

export const ROUTE_NAMES = ["list", "get", "create", "update", "replace", "delete"] as const;
export type RouteName = (typeof ROUTE_NAMES)[number];

/** The writes to a row that is there already. */
export const ROW_EDITS = ["update", "replace", "delete"];

/** One action of a resource, where the API differs from the default. It takes any option of a request. */
export interface ResourceRoute
  extends
    RouteOptions,
    Omit<RequestDefinition<unknown, string, AnySchema | undefined, AnySchema | undefined>, "url" | "template"> {
  /** The HTTP method. Default: that of the action, such as PATCH for `update`. */
  method?: ActionApiMethod;
  /** Parameters are `:name`, `{name}` or `{+name}`. The row's is `id`, unless its key has several fields. */
  url?: string;
}

/** `false` leaves an action out. */
export type ResourceRoutes = { [Name in RouteName]?: ResourceRoute | false };

export interface Unwrap {
  /** Where a list reply has its rows: `"data"`, `"results"`. */
  list?: BodyPick;
  /** Where the reply of `get`, `create`, `update` and `replace` has its row. */
  item?: BodyPick;
}

export interface WrapContext {
  /** The call's parameters. `id` names the row, and a create has none. */
  params: Readonly<Record<string, ParamValue | undefined>>;
}

type OutputOf<Schema> = Schema extends RowSchema ? Schema["_zod"]["output"] : never;

/** Options that an app shares are typed as `ResourceOptions`, whose `listShape` is any object, and says nothing. */
export type HasListShape<ListSchema> = [ListSchema] extends [undefined]
  ? false
  : ZodObject extends ListSchema
    ? false
    : true;

/** What a list holds: rows of `listShape`, where there is one. */
export type ListRowOf<Schema, ListSchema> = OutputOf<HasListShape<ListSchema> extends true ? ListSchema : Schema>;

export interface ResourceOptions<
  Url extends string = string,
  Schema extends RowSchema = ZodObject,
  Create = ZodType | undefined,
  Update = ZodType | undefined,
  Id = string,
  ListSchema = ZodObject | undefined,
  Routes = ResourceRoutes,
  Template = boolean,
  Version = string,
  Meta = ZodType | undefined,
> extends StoreOptions {
  /** The collection's URL. A row's is this and `/:id`, with a closing slash if this has one. */
  url: Url;
  /** Makes braces in `url` name parameters too: `/v{version}/jobs`. Default: `false`. */
  template?: Template;
  /** The schema of one row: an object, or a union or an intersection of objects. */
  shape: Schema;
  /**
   * What a list's rows have, where that is less than a row. List replies change these fields alone. Default: `shape`.
   */
  listShape?: ListSchema;
  /** What a list's reply holds beside its rows, such as a sum. It is read from the whole reply, and given as `meta`. */
  listMeta?: Meta;
  /**
   * The field that tells rows apart, where the shape marks none, or the fields that do so together. A row's URL then
   * has a parameter for each, in place of `id`: `["region", "year"]` gives `/prices/:region/:year`. Default: the marked
   * field, else `id`.
   */
  identifier?: Id;
  /** Ids are unique only within the parameters of `url`, so rows are kept for each parent. Default: `false`. */
  perParent?: boolean;
  /** A field that grows with each write: a number or an instant. An older row never replaces a newer one. */
  version?: Version & NoInfer<string extends Version ? unknown : keyof OutputOf<Schema>>;
  /** Changes single actions, by name. `false` leaves one out. */
  routes?: Routes & ResourceRoutes;
  /** Schemas for the bodies, in place of those made from the shape. `create` serves `replace` too. */
  input?: { create?: Create; update?: Update };
  /** Puts each body into an envelope: under this key, or as this function of the encoded body returns it. */
  wrap?: string | ((body: Fields, context: WrapContext) => unknown);
  /** Where an envelope holds the data. */
  unwrap?: Unwrap;
  /** How to ask for a page, and where the reply tells of more. */
  paging?: PagingOptions;
  /** Whether a row belongs to the list with this query. Written rows then enter and leave lists at once. */
  matches?(row: NoInfer<Immutable<ListRowOf<Schema, ListSchema>>>, query: Readonly<Fields>): boolean;
  /** The query that lists the rows whose `field` has one of `values`. */
  batch?(field: string, values: readonly ParamValue[]): object;
  /** Shows writes at once, and takes back those that fail. Default: `false`. */
  optimistic?: boolean;
  /** For this many milliseconds a list or a row counts as fresh. Default: 0. */
  staleTime?: number;
  /** Options for all six requests. */
  request?: Omit<SharedOptions, "concurrent"> &
    Pick<RequestDefinition, "endpoint" | "headers" | "query" | "timeout" | "hooks">;
  /** Other reads that each write makes stale, beside this resource's lists. */
  invalidates?: RequestDefinition["invalidates"];
}

/** The parameters that name a row: `id`, whatever its field is called, or one for each of several fields. */
export function idParamsOf(identifier: Identifier | undefined): Identifier {
  return isList(identifier) ? identifier : "id";
}
