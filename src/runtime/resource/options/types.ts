import type { core, output } from "zod";
import type { ActionDefinition, ApiCall, ParamsOf, TakesFormData } from "../../action/definition";
import type { Fields } from "../../data/fields";
import type { Immutable } from "../../data/immutable";
import type { ParamValue } from "../../http/url";
import type { ModelDefinition } from "../../model/definition";
import type { AnyStore } from "../../scope/instance";
import type { InputValue } from "../../shape/encode";
import type { Extendable } from "../../shape/extendable-input";
import type { MarkedKeysOfRow } from "../../shape/meta";
import type { AnySchema, ObjectSchema, RowSchema } from "../../shape/schema";
import type { None } from "../../store/definition";
import type { ViewDefinition } from "../../view/definition";
import type { HasListShape, ListRowOf, RouteName } from "./options";

type ReadonlyKeys<Schema> = MarkedKeysOfRow<Schema, "~readonly">;

type IdentifierOf<Schema, Id> = [Id] extends [never]
  ? [MarkedKeysOfRow<Schema, "~identifier">] extends [never]
    ? "id"
    : MarkedKeysOfRow<Schema, "~identifier">
  : Id extends readonly (infer Field)[]
    ? Field
    : Id;

/** The fields of a key of several. `undefined` for a key of one. */
export type KeyFieldsOf<Id> = [Id] extends [never]
  ? undefined
  : [Id] extends [readonly (infer Field)[]]
    ? Field
    : undefined;

/** The parameters that name a row. */
type IdParams<KeyFields> = { [Name in [KeyFields] extends [string] ? KeyFields : "id"]: ParamValue };

/** What a caller gives for a row. A union stays one, member by member. */
type RowInput<Schema> = Schema extends ObjectSchema
  ? InputValue<Schema>
  : Schema extends { _zod: { def: { options: readonly (infer Member)[] } } }
    ? RowInput<Member>
    : Schema extends { _zod: { def: { left: infer Left; right: infer Right } } }
      ? RowInput<Left> & RowInput<Right>
      : never;

/** A row, cut down to its identifier. */
export type IdentityOf<Schema extends RowSchema, Id> = Required<
  Pick<output<Schema>, IdentifierOf<Schema, Id> & keyof output<Schema>>
>;

type Writable<Row, Hidden> = Row extends unknown ? Omit<Row, Hidden & PropertyKey> : never;
type WithOptional<Row, Key> = Row extends unknown
  ? core.util.Prettify<Omit<Row, Key & PropertyKey> & Partial<Pick<Row, Key & keyof Row>>>
  : never;
type Changes<Row> = Row extends unknown ? core.util.Prettify<Partial<Row>> : never;

/** A declared body. An extendable one has the fields too that the shape has gained since it was written. */
type DeclaredBody<Schema, Input extends AnySchema> =
  Input extends Extendable<infer Base>
    ? InputValue<Input> &
        Changes<Writable<RowInput<Schema>, ReadonlyKeys<Schema> | keyof Base | keyof InputValue<Input>>>
    : InputValue<Input>;

type CreateBody<Schema, Id, Input> = Input extends AnySchema
  ? DeclaredBody<Schema, Input>
  : WithOptional<Writable<RowInput<Schema>, ReadonlyKeys<Schema>>, IdentifierOf<Schema, Id>>;

type UpdateBody<Schema, Input> = Input extends AnySchema
  ? DeclaredBody<Schema, Input>
  : Changes<Writable<RowInput<Schema>, ReadonlyKeys<Schema>>>;

type RouteOf<Routes, Name> = Name extends keyof Routes ? Routes[Name] : undefined;
type ParamsFor<Route, Default> = Route extends { url: infer Url extends string } ? ParamsOf<Url, true> : Default;

/** `z.undefined()` says that a route takes no body, so a call need not give one. */
type BodyOfRoute<Body> = [Body] extends [undefined] ? unknown : Body;

/** One action, with what its route changes. */
type Generated<Route, Params, Body, Result> = ActionDefinition<
  ApiCall<
    Params,
    Route extends { queryInput: infer Input extends AnySchema } ? InputValue<Input> : Fields,
    Route extends { input: infer Input extends AnySchema } ? BodyOfRoute<InputValue<Input>> : Body,
    "rows"
  >,
  Result
>;
type OfCollection<Route, Params, Body, Result> = Generated<Route, ParamsFor<Route, Params>, Body, Result>;
type OfRow<Route, Params, Key, Body, Result> = Generated<
  Route,
  core.util.Prettify<ParamsFor<Route, Params> & Key>,
  Body,
  Result
>;

interface AllActions<Routes, Params, Key, Row, ListRow, Create, Update> {
  list: OfCollection<RouteOf<Routes, "list">, Params, unknown, readonly ListRow[]>;
  get: OfRow<RouteOf<Routes, "get">, Params, Key, unknown, Row>;
  create: OfCollection<RouteOf<Routes, "create">, Params, Create, Row> & TakesFormData;
  update: OfRow<RouteOf<Routes, "update">, Params, Key, Update, Partial<Row>> & TakesFormData;
  replace: OfRow<RouteOf<Routes, "replace">, Params, Key, Create, Partial<Row>> & TakesFormData;
  delete: OfRow<RouteOf<Routes, "delete">, Params, Key, unknown, undefined>;
}

type Present<All, Routes> = { [Name in keyof All as RouteOf<Routes, Name> extends false ? never : Name]: All[Name] };

/** With a `listShape`, a cached row has the list's fields for certain, and the others once it was loaded whole. */
type CachedRow<Schema extends RowSchema, ListSchema> =
  HasListShape<ListSchema> extends false ? output<Schema> : ListRowOf<Schema, ListSchema> & Partial<output<Schema>>;

/** What `createResource` generates. */
export type ResourceLayers<
  Url extends string,
  Schema extends RowSchema,
  Create,
  Update,
  Id,
  ListSchema = undefined,
  Routes = None,
  Template = false,
> = {
  model: { rows: ModelDefinition<"list", CachedRow<Schema, ListSchema>, CachedRow<Schema, ListSchema>[], false> };
  view: {
    list: ViewDefinition<readonly Immutable<ListRowOf<Schema, ListSchema>>[]>;
    current: ViewDefinition<Immutable<output<Schema>> | null>;
    total: ViewDefinition<number>;
  };
  action: Present<
    AllActions<
      Routes,
      ParamsOf<Url, Template>,
      IdParams<KeyFieldsOf<Id>>,
      Immutable<output<Schema>>,
      Immutable<ListRowOf<Schema, ListSchema>>,
      CreateBody<Schema, Id, Create>,
      UpdateBody<Schema, Update>
    >,
    Routes
  >;
  compose: None;
};

export type ListMetaOf<Meta> = Meta extends AnySchema ? output<Meta> : undefined;

export interface ResourceTypes<
  Row = unknown,
  ListRow = unknown,
  Identity = unknown,
  KeyFields = unknown,
  Meta = unknown,
> {
  /** Exists in types alone. */
  readonly "~resource": { row: Row; listRow: ListRow; identity: Identity; keyFields: KeyFields; listMeta: Meta };
}

/** A resource that has these actions. */
export interface ResourceWith<Name extends RouteName> extends AnyStore, ResourceTypes {
  readonly "~types": AnyStore["~types"] & { model: { rows: ModelDefinition }; action: Record<Name, ActionDefinition> };
}

/** Any store that `createResource` made, with its `list` and `get`. */
export type AnyResource = ResourceWith<"list" | "get">;

/** A resource's whole row. */
export type ResourceRow<Of extends ResourceTypes> = Immutable<Of["~resource"]["row"]>;

/** The type of a resource's ids: the value of its identifier, or an object of several fields. */
export type ResourceId<Of extends ResourceTypes> = [Of["~resource"]["keyFields"]] extends [string]
  ? Of["~resource"]["identity"]
  : NonNullable<Of["~resource"]["identity"][keyof Of["~resource"]["identity"]]>;

/** The names of the parameters that say which row of a resource is meant. */
export type IdParamName<Of extends ResourceTypes> = keyof IdParams<Of["~resource"]["keyFields"]>;

/** An id as an app gives it. It may come from a route, which has every value as text. */
export type GivenId<Of extends ResourceTypes> = [Of["~resource"]["keyFields"]] extends [string]
  ? IdParams<Of["~resource"]["keyFields"]>
  : ParamValue;

/** A row of a resource's lists. */
export type ResourceListRow<Of extends ResourceTypes> = Immutable<Of["~resource"]["listRow"]>;

/** What a resource's `listMeta` gives. */
export type ResourceListMeta<Of extends ResourceTypes> = Immutable<Of["~resource"]["listMeta"]>;
