import type { Ref } from "vue";
import type { ZodType } from "zod";
import type { Fields } from "../data/fields";
import type { ActionError } from "../diagnostics/errors";
import type { FetchInstance } from "../http/attempt";
import type { ApiRequest, HeadersInput } from "../http/message";
import type { MultipartEncoder } from "../http/multipart";
import type { QueryFormat } from "../http/query";
import type { ReadOptions } from "../http/read";
import type { Retry } from "../http/retry";
import type { UploadProgress } from "../http/upload";
import type { ChangeOptions } from "../model/change";
import type { ModelManyMode } from "../model/definition";
import type { Validate } from "../shape/parse";
import type { QueuedAttempt } from "./lock";

/**
 * Where an action stands.
 * @example if (status.value === ActionStatus.SUCCESS) close();
 */
export const ActionStatus = { IDLE: "idle", PENDING: "pending", SUCCESS: "success", ERROR: "error" } as const;
export type ActionStatus = (typeof ActionStatus)[keyof typeof ActionStatus];

/**
 * What happens to a call while another is running: it is refused, shares that call's result, replaces it, or runs too.
 * @example api.get({ url: "/search", concurrent: ActionConcurrent.CANCEL })
 */
export const ActionConcurrent = { BLOCK: "block", SKIP: "skip", CANCEL: "cancel", ALLOW: "allow" } as const;
export type ActionConcurrent = (typeof ActionConcurrent)[keyof typeof ActionConcurrent];

/**
 * Whether an action sends a request or runs a function.
 * @example store.action.list.actionType === ActionType.API
 */
export const ActionType = { API: "api", HANDLER: "handler" } as const;
export type ActionType = (typeof ActionType)[keyof typeof ActionType];

/** What the config, a request and a call can each set. The call wins over the request, and that over the config. */
export interface SharedOptions {
  /** What happens to a call while another of its action is running. Default: `"block"`. */
  concurrent?: ActionConcurrent;
  /** What to do with a reply that does not fit the shape. Default: `true`, which fails the call. */
  validate?: Validate;
  /**
   * How often a failed request is repeated. In the config, a count leaves POST and PATCH alone. Default: reads once,
   * writes never.
   */
  retry?: Retry;
  /** As in `fetch`: `"include"` sends cookies to another origin. */
  credentials?: RequestCredentials;
  /** How a list is spelt in a query. Default: `"repeat"`. */
  queryFormat?: QueryFormat;
  /** How a body with a file is spelt. Default: `multipartAs("repeat")`. */
  multipart?: MultipartEncoder;
  /** The largest reply, counted after decompression. Default: 64 MB. */
  maxResponseBytes?: number;
  /** Headers beside `accept-language` that change a reply. Reads that differ in one are different reads. */
  vary?: string | readonly string[];
}

/** The `action` config that can live in `nuxt.config`. */
export interface StaticActionConfig extends Omit<SharedOptions, "multipart"> {
  /** Goes before each relative URL. Default: the app itself. */
  endpoint?: string;
  /** Sent to the endpoint's origin alone. Public: every visitor can read them. */
  headers?: Record<string, string>;
  /** Sent to the endpoint's origin alone. Public too. */
  query?: Fields;
  /** Milliseconds for one attempt, body included. Default: 30 s on the server, none in the browser. */
  timeout?: number;
  /** Replaces `endpoint` on the server. Private. */
  serverEndpoint?: string;
  /** Sent from the server alone. Private. */
  serverHeaders?: Record<string, string>;
  /** Origins, beside the app's own routes, that get the visitor's cookies during server rendering. */
  forwardCookiesTo?: string[];
  /** The statuses that call `onUnauthorized`. Default: `[401]`. */
  unauthorized?: readonly number[];
}

type HeadersFunction = () => HeadersInput | undefined | Promise<HeadersInput | undefined>;

export interface ActionConfig
  extends Omit<StaticActionConfig, "headers">, Pick<SharedOptions, "multipart">, Pick<ReadOptions, "parseResponse"> {
  /** A function is called for each request, and may use Nuxt's composables before its first `await`. */
  headers?: HeadersInput | HeadersFunction;
  /** The app's own ofetch instance. */
  fetch?: FetchInstance;
  /** Called once for each failure, after any retries. */
  onError?: (error: ActionError, context: { store: string; action: string }) => unknown;
  /** Renews the credentials. It runs once for any number of parallel 401s, and each call is then repeated once. */
  onUnauthorized?: () => unknown;
}

/** A scope keeps the fixed headers apart from the function, and sends both. */
export interface ScopeActionConfig extends Omit<ActionConfig, "headers"> {
  headers?: Record<string, string>;
  getHeaders?: HeadersFunction;
}

export interface BaseCallOptions {
  /** Cancels the call. */
  signal?: AbortSignal;
  /** What happens if another call is running. Default: the action's. */
  concurrent?: ActionConcurrent;
  /** Refs that get this call's status and error, in place of the action's own. */
  bind?: { status?: Ref<ActionStatus>; error?: Ref<Error | null> };
}

type PerModel<Value, Model extends PropertyKey> = Value | { [Key in Model]?: Value };

export interface ApiCallOptions<Model extends PropertyKey = string> extends BaseCallOptions, SharedOptions {
  /** They add to the request's headers. `null` removes one. */
  headers?: HeadersInput;
  /** Milliseconds for one attempt, body included. Default: the request's. */
  timeout?: number;
  /** For this many milliseconds, an equal read gets the last result and sends nothing. Default: the request's. */
  staleTime?: number;
  /** Changes the request before it is sent, and the reply's data before it is parsed. */
  transformer?: { request?(request: ApiRequest): ApiRequest; response?(data: unknown): unknown };
  /** Overrides the commits: all of them, or by model. */
  commit?: { mode?: PerModel<ModelManyMode, Model>; options?: PerModel<ChangeOptions, Model> };
  /** `false` marks a call that signs in, so `useStoreSession` never holds it back. Default: by its URL and body. */
  waitForSession?: boolean;
  /** Reports in the browser. */
  onUploadProgress?: (progress: UploadProgress) => void;
}

/** A call's options, of any action. */
export interface ActionCall<Params = Fields, Query = Fields, Body = unknown, Payload = unknown> extends ApiCallOptions {
  /** The values of the URL's parameters. */
  params: Params;
  /** The query, which is merged deep with the request's. */
  query: Query;
  /** What to send. The request's `input` checks it. */
  body: Body;
  /** A handler's argument. */
  payload: Payload;
}

export type Call = Partial<ActionCall>;

/** A call with what forms and resources add to it. */
export interface InternalCall extends Call {
  /** Checks the body in place of the action's `input`. */
  input?: ZodType;
  /** The fields that a form has emptied. An update by PUT leaves them out of the row. */
  emptied?: readonly string[];
  /** The list of a resource that a read goes into, and the page of it. They are part of its key. */
  subject?: string;
  page?: number;
  cache?: RequestCache;
  /** Lets the request outlive its page. */
  keepalive?: boolean;
  /** The values of the row that a form's edit was made on, which may be older than the store's. */
  seen?: Fields;
  /** Hears that someone else's changes were merged into the body. */
  onMerged?(): void;
  /** Merges a form's body with a row that was loaded for the write. It returns the fields that this changes. */
  rebase?(row: Fields): Fields;
  /** The page that has queued this update knew that it must load its row first. */
  loadsFirst?: boolean;
  /** Set for an attempt of the offline queue. */
  queued?: QueuedAttempt;
  /** Awaited once a request has its credentials, just before it goes. It throws to hold the request back. */
  guard?(): Promise<void>;
  /** Its sender tries again by itself, so it fails at once where another call would wait for a sign-in. */
  keepsTrying?: boolean;
}

/** Applies the concurrency strategy per key: per set of URL parameters, or per result of the function. */
export type ConcurrentKey<Given = Call> = "params" | ((call: Given) => string | number);
