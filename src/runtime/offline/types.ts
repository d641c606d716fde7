import type { Ref } from "vue";
import type { ActionError } from "../diagnostics/errors";
import type { StorageOption } from "../extensions/persist/storage";
import type { ParamValue } from "../http/url";

/**
 * An app has one queue, so all its resources give the same `user` and `storage`.
 * @example const queued: OfflineOptions = { user: () => session.view.id.value, idempotencyHeader: "Idempotency-Key" };
 */
export interface OfflineOptions {
  /** Who is signed in. A write is shown to the user who made it, and sent as that user, alone. Default: the user of `useStoreSession`. */
  user?: () => ParamValue | null | undefined;
  /** The header by which the API recognises a repeated request. Without one, a POST is never repeated on a guess. */
  idempotencyHeader?: string;
  /** For how many milliseconds the API remembers a key. After that, no POST or PATCH is repeated. Default: 24 hours. */
  keyLifetime?: number;
  /** Any storage that `persist` takes. Default: IndexedDB. */
  storage?: StorageOption;
}

/**
 * The server has refused a `"failed"` write, and may or may not have applied an `"unsure"` one.
 * @example const needsVisitor = (status: QueuedWriteStatus) => status === "failed" || status === "unsure";
 */
export type QueuedWriteStatus = "queued" | "sending" | "failed" | "unsure";

/**
 * A write that the server has not confirmed.
 * @example const failed = writes.value.filter((write: QueuedWrite) => write.status === "failed");
 */
export interface QueuedWrite {
  /** What `retry`, `resolve` and `discard` take. */
  readonly id: string;
  /** Both are empty for an entry that cannot be read. */
  readonly store: string;
  /** The action's name. */
  readonly action: string;
  /** The parameters of its URL. */
  readonly params: Readonly<Record<string, unknown>>;
  /** As it is sent, without the envelope of `wrap`. `FormData` is a list of its parts. */
  readonly body: unknown;
  /** Where it stands. A `"failed"` or `"unsure"` write waits for the visitor. */
  readonly status: QueuedWriteStatus;
  /** Why it has not gone through so far. */
  readonly error: ActionError | undefined;
}

/**
 * What `useOfflineQueue` returns.
 * @example const { writes, online }: UseOfflineQueue = useOfflineQueue();
 */
export interface UseOfflineQueue {
  /** The current user's writes, oldest first. */
  writes: Readonly<Ref<readonly QueuedWrite[]>>;
  /** False while the browser knows that it has no network. */
  online: Readonly<Ref<boolean>>;
  /** Sends now, and resolves when nothing more can be sent. */
  flush(this: void): Promise<void>;
  /** Queues a failed or unsure write again, in its old place, and flushes. */
  retry(this: void, id: string): Promise<void>;
  /** Sends a write that has `conflicts` again, with that side of each. The rest of it is sent either way. */
  resolve(this: void, id: string, side: "mine" | "theirs"): Promise<void>;
  /** Takes a write out of the queue, and off the screen. */
  discard(this: void, id: string): Promise<void>;
}
