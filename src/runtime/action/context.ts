import type { Ref, ShallowRef } from "vue";
import type { ZodType } from "zod";
import type { Fields } from "../data/fields";
import type { Transport } from "../http/attempt";
import { type ActionApiMethod, type ApiRequest, type ApiResponse, isRead } from "../http/message";
import type { Refresh } from "../http/refresh";
import type { Cell } from "../model/cell";
import type { Write } from "../model/commit";
import type { OptimisticScope, OptimisticStore } from "../optimistic/context";
import type { View } from "../view/view";
import type { CommitDefinition, HandlerContext, RequestDefinition } from "./definition";
import type { Locker } from "./lock";
import type { ActionStatus, ActionType, Call, InternalCall, ScopeActionConfig } from "./options";
import type { PreparedRequest } from "./request";
import type { Sender } from "./send";

// What a running action knows of itself, its store and its scope.

export interface ActionScope extends OptimisticScope {
  config: { logger?: number; action: ScopeActionConfig };
  refresh: Refresh;
  /** Errors that `onError` has seen: one passes through every handler that awaited it. */
  reported: WeakSet<Error>;
  /** Set with `onError`, so that an app which configures nothing in code does not ship it. */
  report?(action: ActionState, error: Error): void;
  /** Set by `useStoreSession`, which holds requests back while it does not know who is signed in. */
  send?(sender: Sender, prepared: PreparedRequest): Promise<Exchange>;
  transport?: Transport;
  /** On a server: the credentials that it has sent, each with its header's name. */
  sentCredentials?: Map<string, string>;
  /** On a Nuxt server: takes the secrets out of an error, in place. */
  conceal?: (error: Error) => void;
  /** True while the browser takes over what the server rendered. */
  hydrating(): boolean;
  /** Like `run`, and makes Nuxt's composables work inside. */
  enter<Result>(fn: () => Result): Result;
  /** Sees each run before it starts, and may do its work in its place. Prerendering and the offline queue do. */
  intercept?: (run: Run) => Finish | Promise<Finish> | undefined;
}

export interface ActionStore extends OptimisticStore {
  scope: ActionScope;
  views: Record<string, View>;
  actions: Record<string, ActionState>;
  replies: ReplyCache;
}

/** What the gate needs of a store's finished reads. `query/` implements it. */
export interface ReplyCache {
  /** By call key. */
  readonly entries: ReadonlyMap<string, Reply>;
  set(key: string, reply: Reply): void;
  /** Drops the replies about these lists or rows of a resource, so that the next read asks the server. */
  forget(subjects: readonly string[]): void;
  clear(): void;
  /** The key under which a call is shared and remembered. */
  keyOf(action: ActionState, call: InternalCall): string;
  /** A finished reply that answers the call: the server's during hydration, this page's own, or a fresh one. */
  findFresh(invocation: Invocation, staleTime?: number): Reply | undefined | Promise<Reply | undefined>;
  /** A running call that is equal to this one, unless a later, different one will replace what it brings. */
  findRunning(invocation: Invocation): Run | undefined;
  /** Follows a run from its start, to remember its reply or to invalidate what it makes stale. */
  track(run: Run): void;
  /** False once it was invalidated, or something else has replaced what it put into a model. */
  isCurrent(reply: Reply): boolean;
  /** True for a success that is current, and younger than `staleTime`. */
  isFresh(reply: Reply, staleTime?: number): boolean;
  invalidate(action: ActionState): void;
  /** Set while bulks are running: how many, and the refetches that wait for the last of them. */
  paused?: { count: number; waiting: Map<unknown, () => void> };
}

/** A request that was sent, and its reply. */
export interface Exchange {
  request: ApiRequest;
  response: ApiResponse;
  /** It succeeded, and has nothing to commit. */
  empty?: boolean;
  /** Its data is out of any envelope, so no `transform` applies, nor the call's transformer. */
  unwrapped?: boolean;
}

/** A write, and the part of the reply that it was parsed from. */
export interface PlannedWrite extends Write {
  data?: unknown;
}

/** What a reply does. */
export interface ReplyPlan {
  writes: readonly Write[];
  /** The ids of the rows that it adds, in the order of the request's. */
  createdIds: readonly unknown[];
  /** Called after the commit. It returns what the call resolves to. */
  result(): unknown;
}

export interface RowKnowledge {
  row?: Fields;
  /** The fields that no reply has given, whatever they show. */
  unknown: readonly string[];
  isLoading(): boolean;
  /** True when these parameters name a row that is kept apart from this one, whatever its id. */
  namesOtherParent(params: Fields): boolean;
  /** Loads the whole row. Absent where nothing can. */
  load?(): Promise<unknown>;
}

/** The steps of an API action that a resource takes part in. */
export interface ActionPlugin {
  /** Runs as a call is made, and returns the call to make. */
  start?(call: Call, action: ActionState): InternalCall;
  /** Hears of a run before its first step. */
  onRun?(run: Run): void;
  /** The lock of a call for which nobody has stated a strategy or a `concurrentKey`. */
  lock?(call: Call, action: ActionState): string | undefined;
  /** What a write's success makes stale beside the action's own `invalidates`, unless a query made the call. */
  invalidates?: RequestDefinition["invalidates"];
  prepare?(run: Run, prepared: PreparedRequest): PreparedRequest;
  /** Hears of an optimistic write before it shows. */
  onOptimistic?(run: Run, layers: readonly Write[], prepared: PreparedRequest): void;
  /** Stands in for `send`, where one call takes several requests. */
  send?(run: Run, prepared: PreparedRequest): Promise<Exchange>;
  /** The shape that parses a reply for a model, where that is not the model's own. */
  shapeFor?(action: ActionState, cell: Cell, data: unknown): ZodType | undefined;
  plan?(run: Run, planned: readonly PlannedWrite[], exchange: Exchange, prepared: PreparedRequest): Partial<ReplyPlan>;
  /** For a form: what is known of the row that a write with these parameters changes. It is reactive. */
  describeRow?(store: ActionStore, params: Fields): RowKnowledge;
  /** For a form: the keys that lead to the body inside its envelope. The path of an error may start with them. */
  envelope?(store: ActionStore): readonly string[];
  /** Set by `locking`, for the offline queue. */
  locker?: Locker;
  /** Writes to one row wait for each other. */
  ordered?: boolean;
  /** The resource has generated the action, so its replies hold no surprises of the app's own. */
  isGenerated?: boolean;
}

export interface Definition {
  type: ActionType;
  method?: ActionApiMethod;
  /** Whether it changes nothing on the server. Default: by its method. */
  reads?: boolean;
  /** Whether its body holds the changed fields alone. Default: by its method. */
  patches?: boolean;
  options: Partial<RequestDefinition> & { payload?: unknown };
  commits: CommitDefinition[];
  handle?: (context: HandlerContext) => unknown;
  plugin?: ActionPlugin;
}

export function isReadAction({ reads, method }: Definition): boolean {
  return reads ?? isRead(method);
}

export interface Status {
  status: Ref<ActionStatus>;
  error: Ref<Error | null>;
}

/**
 * Why queries run again, where it is not that the app has asked for it. After a write or an event, the cached rows are
 * right, and only their places in lists are in doubt. After a gap in the events, any row may be outdated.
 */
export type RefetchCause = "write" | "event" | "gap";

/** One action in one scope. */
export interface ActionState extends Status {
  store: ActionStore;
  key: string;
  where: string;
  definition: Definition;
  subscribers: Set<Subscriber>;
  /** For each status that calls are running on: how many, and how those have ended that overlapped them. */
  overlaps: Map<Status["status"], { count: number; outcome: ActionStatus }>;
  /** Triggered when `subscribers` changes. The set is not reactive, so that a call made in an effect tracks nothing. */
  activity: ShallowRef<unknown>;
  /** Queries on screen. */
  onInvalidate: Set<(cause?: RefetchCause) => void>;
}

/** One call, as the gate sees it. */
export interface Invocation extends Status {
  action: ActionState;
  call: InternalCall;
  caller: Caller;
  /** Set for reads and page loads, which may be shared and remembered. */
  key?: string;
  staleTime?: number;
  /** Calls contend when both of these are the same. */
  owner: object;
  lock?: string;
}

/** The work behind one or more equal calls. */
export interface Run extends Pick<Invocation, "action" | "call" | "key"> {
  signal: AbortSignal;
  pageLoad?: boolean;
  /** A query has started it. */
  byQuery?: boolean;
  /** The record that it leaves behind. */
  reply: Reply;
  /** The server has answered with a success, even if the reply then proves to be of no use. */
  answered?: boolean;
  subscribers: Set<Subscriber>;
  /** Called last to first. */
  onEnd: ((error?: Error) => void)[];
  /** Apart from making it, so that its first caller already counts as running when it starts. */
  start(): void;
  abort(error: Error): void;
}

/** The last, synchronous step of a run: it commits, and returns the result. */
export type Finish = () => unknown;

/** One caller's wait for a run. */
export interface Subscriber extends Status, Pick<Invocation, "call" | "owner" | "lock"> {
  run: Run;
  promise: Promise<unknown>;
  settle(error?: Error, result?: unknown): void;
}

export interface Reply {
  action: string;
  /** The list or the row of a resource that it is about. */
  subject?: string;
  result?: unknown;
  error?: Error;
  /** The scope's clock as the request began, and the time as it ended. */
  began: number;
  time: number;
  staleTime?: number;
  stale?: boolean;
  /** The URL and query that the definition gave, which may change between equal calls. */
  source?: string;
  /** A digest of the headers that it varies by. */
  variant?: string;
  /** The models, and keys of record models, that it went into. */
  targets: [model: string, key?: string][];
  /** How many components that are not mounted yet have asked for it. */
  holders: number;
  /** It came from the server's render. */
  rendered?: boolean;
  /** A prefetch has asked for it, and nobody else has yet. */
  prefetched?: boolean;
}

/** A component's wish for data before it mounts. */
export interface PageLoad {
  /** The component is taking over server HTML, which a lazy one does long after the page has. */
  hydrating: boolean;
  hold(reply: Reply): void;
}

/** Who makes a call, when it is not the action itself. */
export interface Caller {
  /** Both only read, whatever the method. A prefetch reads for a query that is not on screen yet. */
  kind?: "query" | "prefetch";
  /** Has a lock of its own. */
  owner?: object;
  status?: Status;
  pageLoad?: PageLoad;
  /** Asks the server, whatever is cached or on its way. */
  force?: boolean;
  /** Called unless the call is refused, or skipped for another. */
  onAccepted?(): void;
  /** Called at once when the answer was known and nothing ran. */
  onKnown?(reply: Reply): void;
}
