import { ofetch } from "ofetch";
import { type MaybeRefOrGetter, toValue, watch } from "vue";
import { endpointOf, type PreparedRequest } from "../action/request";
import { send, type Sender } from "../action/send";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionApiError, at, ShapeError } from "../diagnostics/errors";
import { backoff } from "../http/retry";
import { joinUrl } from "../http/url";
import { abortable, wait } from "../http/wait";
import { currentScope } from "../scope/current";
import type { Scope } from "../scope/scope";
import { sessionOf } from "../session/current";
import type { RealtimeEvent, RealtimeSource, RealtimeSourceContext } from "./source";

/** One message of the server. An event stream may give it a name and an id. */
export interface RealtimeMessage {
  data: string;
  event?: string;
  id?: string;
}

export interface ConnectionOptions {
  /** Turns a message into events, or into nothing. Default: its data is an event, or a list of them, as JSON. */
  parse?(message: RealtimeMessage): RealtimeEvent | readonly RealtimeEvent[] | null | undefined | void;
  /** After this many milliseconds without a sign of life, it connects anew. Default: 60,000. */
  heartbeat?: number | false;
  /** A message with more characters is reported and skipped. Default: 1,000,000. */
  maxMessageSize?: number;
}

/** One attempt to connect, as a protocol sees it. */
export interface Attempt {
  /** The request, with the credentials that its URL may have. */
  url: string;
  init: RequestInit;
  /** The `fetch` beneath the configured ofetch instance. */
  fetch: typeof fetch;
  heartbeat: number | false;
  maxMessageSize: number;
  onAlive(this: void): void;
  /** Runs the app's own greeting, and then counts as open. It resolves to false when that has failed. */
  open(this: void, greet?: () => unknown): Promise<boolean>;
  onMessage(this: void, message: RealtimeMessage): void;
  report(this: void, error: unknown): void;
}

/** Connects, and resolves when the connection has ended: to a response, if the server has refused it. */
type Protocol = (attempt: Attempt) => Promise<Response | undefined>;

const WHERE = "realtime";
const FIRST_DELAY_MS = 500;
/** A connection that ends sooner counts as a failure, so a server that accepts and drops is not hammered. */
const STABLE_MS = 5000;

/** A rounded id would name another row. From 1e21 on, a number is a measurement, and never was exact. */
function refuseRounded(_: string, value: unknown): unknown {
  const size = typeof value === "number" ? Math.abs(value) : 0;
  if (size <= Number.MAX_SAFE_INTEGER || size >= 1e21) return value;
  throw new ShapeError(at(WHERE, "a message has a number that is too large.", EXPLAINS && "Send it as text."));
}

function parseJson({ data }: RealtimeMessage): RealtimeEvent | undefined {
  return data ? JSON.parse(data, refuseRounded) : undefined;
}

/** Goes the way of an action's request, so that it has the same credentials, for the same origins, and the same refresh. */
function sendAsAction(scope: Scope, path: string, signal: AbortSignal, native: typeof fetch): Promise<unknown> {
  const config = scope.config.action;
  const action = { where: WHERE, store: { scope }, definition: { options: {} } };
  const call = { retry: 0, keepsTrying: true, fetch: { ...(config.fetch ?? ofetch), native } };
  const request = { method: "GET", url: joinUrl(endpointOf(config), path), headers: {}, query: {} };
  return send({ action, call, signal } as unknown as Sender, { request, path } as PreparedRequest);
}

/** The wait before the next attempt. The network's return ends it. */
function waitToReconnect(failures: number, signal: AbortSignal): Promise<unknown> {
  const over = new AbortController();
  const online = new Promise((resolve) => window.addEventListener("online", resolve, { signal: over.signal }));
  return wait(backoff(FIRST_DELAY_MS, failures), signal, online).finally(() => over.abort());
}

/** Waits while the session has expired, or another tab has changed its user. Then there is no need to back off. */
function waitForSession(scope: Scope, signal: AbortSignal): Promise<unknown> | undefined {
  const isReady = (): boolean => sessionOf(scope).value?.isReady ?? true;
  if (isReady()) return;
  let stop: () => void;
  const ready = new Promise((resolve) => {
    stop = watch(isReady, resolve, { flush: "sync" });
  });
  return abortable(ready, signal).finally(() => stop());
}

/** What all attempts of one source share in one scope. */
interface Link extends RealtimeSourceContext, Required<ConnectionOptions> {
  scope: Scope;
  path: MaybeRefOrGetter<string>;
  protocol: Protocol;
}

/** A message that cannot be read may have told of a change, so the server is asked. */
function receive({ scope, maxMessageSize, parse, push, report }: Link, message: RealtimeMessage): void {
  try {
    if (message.data.length > maxMessageSize) {
      const advice = EXPLAINS && "Send less, or raise maxMessageSize.";
      throw new ShapeError(at(WHERE, `a message has over ${maxMessageSize} characters.`, advice));
    }
    push(scope.enter(() => parse(message)) || []);
  } catch (error) {
    report(error);
    push({ type: "invalidate" });
  }
}

/** Connects once. When that has ended, it resolves to the time at which it opened, or to `Infinity`. */
async function connect(link: Link): Promise<number> {
  const { scope, heartbeat, setStatus, report } = link;
  const controller = new AbortController();
  const { signal } = controller;
  const end = (): void => controller.abort();
  let openedAt = Infinity;
  let silence: ReturnType<typeof setTimeout> | undefined;

  function onAlive(): void {
    clearTimeout(silence);
    if (heartbeat) silence = setTimeout(end, heartbeat);
  }

  /** Stands in for `fetch`, and lasts as long as the connection. After a 401 it runs a second time. */
  async function runProtocol(url: unknown, init?: RequestInit): Promise<Response> {
    let hasEnded = false;
    async function open(greet?: () => unknown): Promise<boolean> {
      try {
        if (greet) await scope.enter(greet);
      } catch (error) {
        report(error);
        return false;
      }
      if (hasEnded || signal.aborted) return false;
      openedAt = Date.now();
      setStatus("open");
      return true;
    }
    const { native: fetch } = (scope.config.action.fetch ?? ofetch) as typeof ofetch;
    const request = { url: url as string, init: { ...init, signal }, fetch };
    const onMessage = (message: RealtimeMessage): void => receive(link, message);
    const refusal = await link.protocol({ ...link, ...request, onAlive, open, onMessage });
    hasEnded = true;
    if (!signal.aborted) setStatus("connecting");
    return refusal ?? new Response();
  }

  link.signal.addEventListener("abort", end, { signal });
  onAlive();
  try {
    // A socket's origin is that of its handshake.
    const path = scope.enter(() => toValue(link.path)).replace(/^ws(?=s?:)/, "http");
    await sendAsAction(scope, path, signal, runProtocol);
  } catch (error) {
    // A lost network and a server that is down are what reconnecting is for.
    const isOutage = error instanceof ActionApiError && (error.status ?? 500) >= 500;
    const isUpToSession = sessionOf(scope).value?.isReady === false;
    if (!isOutage && !isUpToSession && !signal.aborted) report(error);
  }
  end();
  clearTimeout(silence);
  setStatus("connecting");
  return openedAt;
}

/** A source that keeps a protocol running: connect → listen until it ends or falls silent → back off → connect. */
export function reconnecting(
  path: MaybeRefOrGetter<string>,
  { parse = parseJson, heartbeat = 60_000, maxMessageSize = 1_000_000 }: ConnectionOptions,
  protocol: Protocol,
): RealtimeSource {
  return async (context) => {
    const link = { ...context, scope: currentScope(WHERE), path, parse, heartbeat, maxMessageSize, protocol };
    for (let failures = 0; !context.signal.aborted; failures++) {
      const openedAt = await connect(link);
      if (Date.now() - openedAt > STABLE_MS) failures = 0;
      await (waitForSession(link.scope, context.signal) ?? waitToReconnect(failures, context.signal));
    }
  };
}
