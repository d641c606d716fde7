import type { ParamValue } from "../http/url";

/** `"connecting"` also stands for the wait between two attempts. */
export type RealtimeStatus = "connecting" | "open" | "closed";

/** What has happened on the server. A row is as the API sends it, and is parsed like a reply. */
export type RealtimeEvent = (
  | { type: "upsert" | "patch"; row: unknown }
  | { type: "delete"; id: ParamValue | Readonly<Record<string, ParamValue>> }
  | { type: "invalidate" }
) & {
  /** The name of the store that it is for. Default: each store that has this source. */
  store?: string;
  /** The parent of a nested resource's row, as the parameters of its URL. */
  params?: Readonly<Record<string, ParamValue>>;
};

export interface RealtimeSourceContext {
  /** Hands events to the store. */
  push(this: void, events: RealtimeEvent | readonly RealtimeEvent[]): void;
  /** Say `"open"` once no event can be missed any more. It refetches what is on screen. */
  setStatus(this: void, status: RealtimeStatus): void;
  /** Tells the stores' `onError` of a failure. */
  report(this: void, error: unknown): void;
  /** Aborted when no store wants events any longer. */
  signal: AbortSignal;
}

/**
 * Connects, and pushes events until its signal is aborted.
 * @example
 * const source: RealtimeSource = ({ push, setStatus, signal }) => {
 *   const channel = sdk.subscribe("tickets", push, () => setStatus("open"));
 *   signal.addEventListener("abort", () => channel.close());
 * };
 */
export type RealtimeSource = (context: RealtimeSourceContext) => unknown;
