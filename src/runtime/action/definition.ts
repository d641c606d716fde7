import type { ComputedRef, Ref } from "vue";
import type { ZodType } from "zod";
import type { Fields } from "../data/fields";
import type { Immutable } from "../data/immutable";
import type { ActionError } from "../diagnostics/errors";
import type { ActionApiMethod, ApiRequest, ApiResponse, HeadersInput } from "../http/message";
import type { ParamValue, UrlParams } from "../http/url";
import type { ChangeOptions } from "../model/change";
import type { ModelDefinition, ModelManyMode, ModelOneMode, Models, RowOf, ValueOf } from "../model/definition";
import type { StoreModels } from "../model/methods";
import type { InputValue } from "../shape/encode";
import type { AnySchema } from "../shape/schema";
import type { StoreViews, Views } from "../view/definition";
import type {
  ActionCall,
  ActionConcurrent,
  ActionStatus,
  ActionType,
  ApiCallOptions,
  BaseCallOptions,
  ConcurrentKey,
  SharedOptions,
} from "./options";

type Dynamic<Value, View> = Value | Readonly<Ref<Value>> | ((view: View) => Value);

export type ParamsOf<Url extends string, Template = false> = string extends Url
  ? Record<string, ParamValue>
  : { [Name in UrlParams<Url, Template>]: ParamValue };
type BodyOf<Input> = Input extends AnySchema ? InputValue<Input> : unknown;
type QueryOf<Input> = Input extends AnySchema ? InputValue<Input> : Fields;

export interface RequestDefinition<
  View = unknown,
  Url extends string = string,
  Input = ZodType | undefined,
  QueryInput = ZodType | undefined,
  Template = boolean,
> extends SharedOptions {
  /** `:name` is a parameter. */
  url: Url | Readonly<Ref<string>> | ((view: View) => string);
  /**
   * Makes braces name parameters too, anywhere: `/v{version}`, `?id=eq.{id}`. `{+name}` keeps its slashes. Default:
   * `false`.
   */
  template?: Template;
  /** Replaces the configured endpoint. Another origin gets no configured credentials. */
  endpoint?: string;
  /** They add to the configured headers. `null` removes one. */
  headers?: Dynamic<HeadersInput | undefined, View>;
  /** It is merged deep with the configured query and the call's. */
  query?: Dynamic<Fields | undefined, View>;
  /** A plain object is merged deep with the call's body. */
  body?: Dynamic<Fields | readonly unknown[] | BodyInit | number | boolean | null | undefined, View>;
  /** Milliseconds for one attempt, body included. Default: the config's. */
  timeout?: Dynamic<number | undefined, View>;
  /** Applies `concurrent` for each set of URL parameters, or for each result of the function. */
  concurrentKey?: ConcurrentKey<ActionCall<ParamsOf<NoInfer<Url>, NoInfer<Template>>>>;
  /** Types the call's `body`, and validates it before it is sent. */
  input?: Input;
  /** Types the call's `query`, and validates it before it is sent. */
  queryInput?: QueryInput;
  /**
   * Shows the write at once, and takes it back if it fails. `true` uses the body; a function returns the data to show.
   * Default: `false`.
   */
  optimistic?:
    | boolean
    | ((
        call: ActionCall<
          ParamsOf<NoInfer<Url>, NoInfer<Template>>,
          QueryOf<NoInfer<QueryInput>>,
          BodyOf<NoInfer<Input>>
        >,
      ) => unknown);
  /** For this many milliseconds, an equal read gets the last result and sends nothing. Default: 0. */
  staleTime?: number;
  /** Reads that a success makes stale: names of this store's actions, or actions of other stores. */
  invalidates?: readonly (string | { invalidate(): void })[];
  /** `false` marks a request that signs in, so `useStoreSession` never holds it back. Default: by its URL and body. */
  waitForSession?: boolean;
  /** Observers. They are awaited, and one that throws is logged. */
  hooks?: {
    pre?(context: { request: Readonly<ApiRequest> }): unknown;
    post?(context: { request: Readonly<ApiRequest>; response?: Readonly<ApiResponse> }): unknown;
  };
}

export interface CommitContext<View = unknown> {
  request: Readonly<ApiRequest>;
  params: Readonly<Record<string, ParamValue>>;
  view: View;
}

export interface CommitDefinition<View = unknown, Model = string, Mode = ModelManyMode, Row = Fields> {
  /** The model that the reply goes to. */
  model: Model;
  /** The model's method that writes it. */
  mode: Mode;
  /** Picks the data out of the reply. Its result is then parsed by the shape. */
  transform?(data: unknown, context: CommitContext<View>): unknown;
  /** The options of that method. */
  options?: ChangeOptions<keyof Row & string>;
  /** Applies a list mode to one key of a record model. */
  key?: string | number | ((context: CommitContext<View>) => string | number | bigint | undefined);
}

type CommitOf<Defined extends Models, View> = {
  [Key in keyof Defined]: CommitDefinition<
    View,
    Key,
    Defined[Key]["kind"] extends "one" ? ModelOneMode : ModelManyMode,
    RowOf<Defined[Key]>
  > &
    (Defined[Key]["kind"] extends "record" ? unknown : { key?: "only a record model has keys" });
}[keyof Defined];

type IsBulk<Commit, Input> = Commit extends { transform(...args: never[]): readonly unknown[] }
  ? true
  : BodyOf<Input> extends readonly unknown[]
    ? true
    : false;
type RowsOrRow<Row, Method, Bulk> = Bulk extends true ? Row[] : Method extends "GET" ? Row | Row[] : Row;

type Committed<Model extends ModelDefinition, Commit extends { mode: unknown }, Method, Input> = Immutable<
  Model["kind"] extends "one"
    ? Commit["mode"] extends "patch"
      ? Partial<RowOf<Model>>
      : ValueOf<Model>
    : [Model["kind"], Commit] extends ["list", unknown] | [unknown, { key: unknown }]
      ? Commit["mode"] extends "set" | "reset"
        ? RowOf<Model>[]
        : RowsOrRow<Commit["mode"] extends "add" ? RowOf<Model> : Partial<RowOf<Model>>, Method, IsBulk<Commit, Input>>
      : Commit["mode"] extends "add"
        ? { key: string; value: RowOf<Model>[] }
        : Commit["mode"] extends "remove"
          ? string
          : ValueOf<Model>
>;

type ResultOf<Defined extends Models, Commit extends { model: keyof Defined; mode: unknown }, Method, Input> = [
  Commit,
] extends [never]
  ? unknown
  : { [Each in Commit as Each["model"]]: Committed<Defined[Each["model"]], Each, Method, Input> };

/** `{ name: Value }`, required only when `Value` has something that must be given. */
export type Option<Name extends string, Value> =
  Record<never, never> extends Value ? { [Key in Name]?: Value } : { [Key in Name]: Value };

export type ApiCall<Params, Query, Body, Model extends PropertyKey = string> = ApiCallOptions<Model> &
  ([keyof Params] extends [never] ? { params?: Record<string, never> } : Option<"params", Params>) &
  // `object`, because an interface has no index signature.
  Option<"query", string extends keyof Query ? object : Query> &
  Option<"body", Body>;

export interface ActionDefinition<Options = unknown, Result = unknown> {
  type: ActionType;
  /** Exists in types alone. */
  "~types": { options: Options; result: Result };
}

export type Actions = Record<string, ActionDefinition>;

interface ApiMethod<Defined extends Models, View, Method, More = unknown> {
  <
    Url extends string,
    const Commits extends readonly CommitOf<Defined, View>[],
    Input extends AnySchema | undefined = undefined,
    QueryInput extends AnySchema | undefined = undefined,
    Template extends boolean = false,
  >(
    request: RequestDefinition<View, Url, Input, QueryInput, Template> & More,
    ...commits: Commits
  ): NoInfer<
    ActionDefinition<
      ApiCall<ParamsOf<Url, Template>, QueryOf<QueryInput>, BodyOf<Input>, keyof Defined>,
      ResultOf<Defined, Commits[number], Method, Input>
    >
  >;
}

type ApiMethods<Defined extends Models, View> = {
  [Method in ActionApiMethod as Lowercase<Method>]: ApiMethod<Defined, View, Method>;
} & ApiMethod<Defined, View, "GET", { method: Dynamic<ActionApiMethod, View> }>;

export interface HandlerContext<Model = unknown, View = unknown, Payload = unknown> {
  /** The store's models, the private ones too. */
  model: Model;
  /** The store's views. */
  view: View;
  /** The argument of the call. */
  payload: Payload;
  /** Aborts when the call is cancelled. Pass it on to requests and to other actions. */
  signal: AbortSignal;
}

export interface HandlerOptions<Payload = unknown> {
  /** The payload of a call that gives none. */
  payload?: Payload;
  /** What happens to a call while another is running. Default: the config's. */
  concurrent?: ActionConcurrent;
  /** Applies `concurrent` for each result of the function. */
  concurrentKey?: (call: { payload: Payload }) => string | number;
}

export type HandlerCall<Payload, Optional> = BaseCallOptions &
  (true extends Optional ? { payload?: Payload } : { payload: Payload });

export interface ActionFactory<Defined extends Models, Computed extends Views> {
  /** Actions that send a request and commit its reply. `api(…)` itself reads the request's `method` at each call. */
  api: ApiMethods<Defined, StoreViews<Computed>>;
  /** An action that runs a function. */
  handler: {
    // Without `NoInfer`, the compiler would look for the payload's type in every method of the models.
    <Payload = unknown, Result = unknown>(
      run: (
        context: HandlerContext<NoInfer<StoreModels<Defined>>, NoInfer<StoreViews<Computed>>, Payload>,
      ) => Result | Promise<Result>,
      options: HandlerOptions<Payload> & { payload: Payload },
    ): NoInfer<ActionDefinition<HandlerCall<Payload, true>, Result>>;
    <Payload = unknown, Result = unknown>(
      run: (
        context: HandlerContext<NoInfer<StoreModels<Defined>>, NoInfer<StoreViews<Computed>>, Payload>,
      ) => Result | Promise<Result>,
      options?: HandlerOptions<Payload>,
    ): NoInfer<ActionDefinition<HandlerCall<Payload, undefined extends Payload ? true : false>, Result>>;
  };
}

/** The options may be left out when nothing in them is required. */
export type CallArguments<Options> = object extends Options ? [options?: Options] : [options: Options];

type CallMatch<Options> = (call: Options & { query?: Fields }) => boolean;

export interface Action<Options = unknown, Result = unknown> {
  (...args: CallArguments<Options>): Promise<Result>;
  /** True while any call is running. */
  readonly loading: ComputedRef<boolean>;
  /** Where the action stands. */
  readonly status: Readonly<Ref<ActionStatus>>;
  /** Why the last call failed, or `null`. */
  readonly error: Readonly<Ref<ActionError | null>>;
  /** Whether it sends a request or runs a function. */
  readonly actionType: ActionType;
  /** Clears the status and the error. */
  reset(this: void): void;
  /** Cancels every running call. */
  abort(this: void): void;
  /** Marks what it has loaded as stale. Queries on screen run again. */
  invalidate(this: void): void;
  /** Whether a call is running that `match` accepts, or any call. It is reactive. */
  isRunning(this: void, match?: CallMatch<Options>): boolean;
  /** Resolves once no matching call is running. It never rejects. */
  whenIdle(this: void, match?: CallMatch<Options>): Promise<void>;
  /** Exists in types alone. */
  readonly "~types": { options: Options; result: Result };
}

/** Marks an action that takes `FormData` in place of its typed body. It exists in types alone. */
export interface TakesFormData {
  "~formData": true;
}

/** An overload, so that the type of `body` stays the shape's. */
type FormDataCall<Defined extends ActionDefinition> = Defined extends TakesFormData
  ? (options: Omit<Defined["~types"]["options"], "body"> & { body: FormData }) => Promise<Defined["~types"]["result"]>
  : unknown;

export type StoreActions<Defined extends Actions> = {
  readonly [Key in keyof Defined]: FormDataCall<Defined[Key]> &
    Action<Defined[Key]["~types"]["options"], Defined[Key]["~types"]["result"]>;
};

function apiFor(method?: string): (options: RequestDefinition, ...commits: CommitDefinition[]) => object {
  return (options, ...commits) => ({ type: "api", method, options, commits });
}

export const actionFactory = {
  api: Object.assign(apiFor(), {
    get: apiFor("GET"),
    head: apiFor("HEAD"),
    post: apiFor("POST"),
    put: apiFor("PUT"),
    patch: apiFor("PATCH"),
    delete: apiFor("DELETE"),
  }),
  handler: (handle: unknown, options = {}) => ({ type: "handler", handle, options, commits: [] }),
} as unknown as ActionFactory<Models, Views>;
