import type { ComputedRef, Ref } from "vue";
import type { Action, Actions, ApiCall, CommitContext, HandlerOptions, RequestDefinition } from "../action/definition";
import type { ApiCallOptions, BaseCallOptions } from "../action/options";
import type { Fields } from "../data/fields";
import type { ApiRequest, ApiResponse } from "../http/message";
import type { ParamValue } from "../http/url";
import type { ChangeOptions } from "../model/change";
import type { ModelDefinition, Models } from "../model/definition";
import type { ModelOf } from "../model/methods";
import type { LimitOptions } from "../query/limit";
import type { StoresConfig } from "../scope/config";
import type { StoreViews, ViewClone, Views } from "../view/definition";
import type { Factories, None, StoreOptions } from "./definition";
import type { LastCall } from "./use-action";
import type { TrackOptions } from "./use-view";

// Harlemify's names for our types, so that its apps move by changing their imports.

export type { ComposeContext } from "./definition";

/** The argument of `createStore`. */
export type StoreConfig<
  Defined extends Models,
  Computed extends Views,
  Callable extends Actions,
  Composed extends ComposeDefinitions = ComposeDefinitions,
> = StoreOptions &
  Factories<Record<"model" | "view" | "action" | "compose", None>, Defined, Computed, Callable, Composed>;

/** The module's options. */
export type RuntimeConfig = Omit<StoresConfig, "plugins">;

export type ModelOneCommitOptions = Pick<ChangeOptions, "deep" | "silent">;
export type ModelManyCommitOptions<Field = string> = Pick<
  ChangeOptions<Field>,
  "deep" | "silent" | "by" | "prepend" | "unique"
>;

export interface ViewDefinitionOptions {
  clone?: ViewClone;
}

export type ActionHandlerOptions<Payload = unknown> = HandlerOptions<Payload>;

export type ActionCallBaseOptions = BaseCallOptions;
export type ActionApiCallOptions = ApiCall<Record<string, ParamValue>, Fields, unknown>;
export type ActionHandlerCallOptions<Payload = unknown> = BaseCallOptions & { payload?: Payload };
export type ActionCallOptions = ActionApiCallOptions | ActionHandlerCallOptions;
export type ActionCallBindOptions = NonNullable<BaseCallOptions["bind"]>;
export type ActionCallCommitOptions = NonNullable<ApiCallOptions["commit"]>;
export type ActionCallTransformerOptions = NonNullable<ApiCallOptions["transformer"]>;

/** An action whose options are not checked against its definition, so that any action of its kind is one. */
type AnyAction<Options, Result> = Pick<Action, "loading" | "status" | "error" | "actionType" | "reset" | "abort"> &
  // A method, because the compiler compares a method's parameters both ways.
  { call(options?: Options): Promise<Result> }["call"];

export type ActionApiCall<Result = unknown> = AnyAction<ActionApiCallOptions, Result>;
export type ActionHandlerCall<Payload = unknown, Result = unknown> = AnyAction<
  ActionHandlerCallOptions<Payload>,
  Result
>;

/** The second argument of a commit's `transform`. */
export type ActionApiCommitContext<_Defined extends Models, Computed extends Views> = CommitContext<
  StoreViews<Computed>
>;

export type ActionResolvedApi = Omit<ApiRequest, "error">;
export type ActionHookRequest = ApiRequest;
export type ActionHookResponse = ApiResponse;
export type ActionHooks = NonNullable<RequestDefinition["hooks"]>;
export type ActionHookPreContext = Parameters<NonNullable<ActionHooks["pre"]>>[0];
export type ActionHookPostContext = Parameters<NonNullable<ActionHooks["post"]>>[0];

/** Without `Args` it stands for any compose function. */
export type ComposeCallback<Args extends unknown[] = never[]> = (...args: Args) => unknown;
export type ComposeDefinitions = Record<string, ComposeCallback>;
export type ComposeCall<Args extends unknown[] = never[]> = ComposeCallback<Args> & {
  readonly active: ComputedRef<boolean>;
};
export type StoreCompose<Composed extends ComposeDefinitions> = {
  readonly [Key in keyof Composed]: Composed[Key] & { readonly active: ComputedRef<boolean> };
};

export interface UseStoreCompose<Args extends unknown[] = never[]> {
  execute: ComposeCallback<Args>;
  active: Readonly<Ref<boolean>>;
}

/** What `useStoreModel` returns, for a model of a store or for its definition. */
export type UseStoreModel<Model = ModelOf<ModelDefinition>> = Model extends ModelDefinition ? ModelOf<Model> : Model;

/** The refs that `useStoreAction` adds under `isolated`. */
export type IsolatedActionCall<Of> = LastCall<
  Of extends (options: infer Options) => unknown ? NonNullable<Options> : never
>;

export interface UseStoreActionOptions {
  /** Gives this use its own status and lock, and refs of the last call that ran. Default: `false`. */
  isolated?: boolean;
  /** Makes `execute` reject after a failed page load and a cancelled call too. Default: `false`. */
  throwOnError?: boolean;
}
export type UseStoreModelOptions = LimitOptions;
export type UseStoreViewTrackOptions = TrackOptions;
