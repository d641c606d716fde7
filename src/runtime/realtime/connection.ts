import { toList } from "../data/fields";
import type { Scope } from "../scope/scope";
import { sessionOf } from "../session/current";
import type { RealtimeEvent, RealtimeSource, RealtimeStatus } from "./source";

/** A store's end of a connection. */
interface Listener {
  receive(event: RealtimeEvent): void;
  setStatus(status: RealtimeStatus): void;
  report(error: unknown): void;
}

/** One run of a source, which the stores of a scope share. */
interface Connection {
  status: RealtimeStatus;
  listeners: Set<Listener>;
  controller: AbortController;
  /** How often `invalidateStores` had run as it began. After one more, it may be another tenant's. */
  invalidations?: number;
  /** Who was signed in as it began. */
  user?: string;
}

/** They hang on their scope, and are freed with it. */
const connections = /* @__PURE__ */ new WeakMap<Scope, Map<RealtimeSource, Connection>>();

async function runSource(scope: Scope, source: RealtimeSource, connection: Connection): Promise<void> {
  // A connection that has ended has no listeners, so nothing that comes late reaches a store.
  const { listeners, controller } = connection;
  const report = (error: unknown): void => listeners.forEach((listener) => listener.report(error));

  function push(events: RealtimeEvent | readonly RealtimeEvent[]): void {
    for (const event of toList(events)) listeners.forEach((listener) => listener.receive(event));
  }
  function setStatus(status: RealtimeStatus): void {
    connection.status = status;
    listeners.forEach((listener) => listener.setStatus(status));
  }

  try {
    await scope.enter(() => source({ push, setStatus, report, signal: controller.signal }));
  } catch (error) {
    report(error);
    setStatus("closed");
  }
}

/** Joins the source's connection, or begins it. It returns the function to leave by, and the last to leave ends it. */
export function listen(scope: Scope, source: RealtimeSource, listener: Listener): () => void {
  const { invalidations } = scope;
  const user = sessionOf(scope).value?.user;
  const bySource = connections.get(scope) ?? new Map<RealtimeSource, Connection>();
  const running = bySource.get(source);
  const canJoin =
    running?.listeners.size &&
    running.status !== "closed" &&
    running.invalidations === invalidations &&
    running.user === user;
  const connection: Connection = canJoin
    ? running
    : { status: "connecting", listeners: new Set(), controller: new AbortController(), invalidations, user };
  connections.set(scope, bySource.set(source, connection));

  connection.listeners.add(listener);
  listener.setStatus(connection.status);
  if (!canJoin) void runSource(scope, source, connection);
  return () => {
    connection.listeners.delete(listener);
    if (!connection.listeners.size) connection.controller.abort();
    listener.setStatus("closed");
  };
}
