import type { Ref, ShallowRef } from "vue";
import type { Transport } from "../http/attempt";
import type { ActionApiMethod, ApiResponse } from "../http/message";
import type { Refresh } from "../http/refresh";
import type { CommitScope, ModelHost, Write } from "../model/commit";
import type { View } from "../view/view";
import type { CommitDefinition, HandlerContext, RequestDefinition } from "./definition";
import type { ActionStatus, ActionType, Call, ScopeActionConfig } from "./options";

// What a running action knows of itself, its store and its scope.

export interface ActionScope extends CommitScope {
  config: { logger?: number; action: ScopeActionConfig };
  refresh: Refresh;
  /** Errors that `onError` has seen: one passes through every handler that awaited it. */
  reported: WeakSet<Error>;
  transport?: Transport;
  /** True while the browser takes over what the server rendered. */
  hydrating(): boolean;
  /** Like `run`, and makes Nuxt's composables work inside. */
  enter<Result>(fn: () => Result): Result;
  /** Sees each run before it starts, and may do its work in its place. Prerendering uses it. */
  intercept?: (run: Run) => Finish | undefined;
}

export interface ActionHost extends ModelHost {
  scope: ActionScope;
  views: Record<string, View>;
  actions: Record<string, ActionState>;
  /** Finished reads and page loads, by call key. */
  replies: Map<string, Reply>;
  /** The last write in line for each row. */
  queues: Map<string, Promise<unknown>>;
  /** Temporary ids of optimistic rows; `id` is the real one, once it is known. */
  temporary: Map<string, { id?: unknown; created: Promise<unknown> }>;
}

/** Lets a resource add to an API action without a second commit path. */
export interface ActionPlugin {
  /** Runs as a call is made, and returns the call to make. */
  start?(call: Call, store: ActionHost): Call;
  /** Returns more writes for the same commit. There is no `response` for an optimistic one. */
  extend?(writes: readonly Write[], call: Call, store: ActionHost, response?: ApiResponse): Write[];
  result?(writes: readonly Write[]): unknown;
  /** Writes to one row wait for each other. */
  ordered?: boolean;
}

export interface Definition {
  type: ActionType;
  method?: ActionApiMethod;
  options: Partial<RequestDefinition> & { payload?: unknown };
  commits: CommitDefinition[];
  handle?: (context: HandlerContext) => unknown;
  plugin?: ActionPlugin;
}

export interface Status {
  status: Ref<ActionStatus>;
  error: Ref<Error | null>;
}

/** One action in one scope. */
export interface ActionState extends Status {
  store: ActionHost;
  key: string;
  where: string;
  definition: Definition;
  tickets: Set<Ticket>;
  /** Triggered when `tickets` changes. The set itself is not reactive, so that a call made in an effect tracks nothing. */
  activity: ShallowRef<unknown>;
  /** Queries on screen. */
  onInvalidate: Set<() => void>;
}

/** The work behind one or more equal calls. */
export interface Run {
  action: ActionState;
  call: Call;
  /** Set for reads and page loads, which may be shared and remembered. */
  key?: string;
  signal: AbortSignal;
  pageLoad?: boolean;
  /** The record that it leaves behind. */
  reply: Reply;
  onEnd: ((error?: Error) => void)[];
  abort(error: Error): void;
}

/** The last, synchronous step of a run: it commits, and returns the result. */
export type Finish = () => unknown;

/** One caller's wait for a run. */
export interface Ticket extends Status {
  run: Run;
  call: Call;
  /** Calls contend when both of these are the same. */
  owner: object;
  lock?: string;
  /** How the calls that overlapped it on the same status have ended. */
  outcome: ActionStatus;
  promise: Promise<unknown>;
  settle(error?: Error, result?: unknown): void;
}

export interface Reply {
  action: string;
  result?: unknown;
  error?: Error;
  /** The scope's clock as the request began, and the time as it ended. */
  began: number;
  time: number;
  staleTime?: number;
  stale?: boolean;
  /** The URL and query that the definition gave, which may change between equal calls. */
  source?: string;
  /** The models, and keys of record models, that it went into. */
  targets: [model: string, key?: string][];
  /** How many components that are not mounted yet have asked for it. */
  holders: number;
  /** It came from the server's render. */
  rendered?: boolean;
}

/** A component's wish for data before it mounts. */
export interface PageLoad {
  /** The component is taking over server HTML, which a lazy one does long after the page has. */
  hydrating: boolean;
  hold(reply: Reply): void;
}

/** Who makes a call, when it is not the action itself. */
export interface Caller {
  /** Has a lock of its own. */
  owner?: object;
  status?: Status;
  pageLoad?: PageLoad;
  /** Asks the server, whatever is cached or on its way. */
  force?: boolean;
  /** Called at once when the answer was known and nothing ran. */
  onKnown?(reply: Reply): void;
}
