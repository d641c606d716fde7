import { ofetch } from "ofetch";
import { type MaybeRefOrGetter, toValue } from "vue";
import { endpointOf, type PreparedRequest } from "../action/request";
import { send, type Sender } from "../action/send";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionApiError, at, ShapeError } from "../diagnostics/errors";
import { joinUrl } from "../http/url";
import { abortable } from "../http/wait";
import { currentScope } from "../scope/current";
import type { Scope } from "../scope/scope";
import { maySendIn } from "../session/current";
import { waitForSession, waitToReconnect } from "./pause";
import type { RealtimeEvent, RealtimeSource, RealtimeSourceContext } from "./source";

/** One message of the server. An event stream may give it a name, and an id, which holds until it gives another. */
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
  stopHeartbeat(this: void): void;
  /** Events may be missed until it opens again. */
  onGap(this: void): void;
  /** The server says how long to wait before each later attempt. */
  setRetry(this: void, ms: number): void;
  /** Runs the app's own greeting, and then counts as open. It resolves to false when that has failed. */
  open(this: void, greet?: () => unknown): Promise<boolean>;
  onMessage(this: void, message: RealtimeMessage): void;
  report(this: void, error: unknown): void;
}

/** How an attempt has ended, if not by a connection that was lost. */
export interface Ending {
  /** The server's answer, if it has refused. */
  refusal?: Response;
  /** The server wants no further attempt. */
  isFinal?: boolean;
  /** Nothing has failed: the next attempt begins as soon as this resolves. */
  next?: Promise<unknown>;
}

/** Connects, and resolves when the connection has ended. */
export type Protocol = (attempt: Attempt) => Promise<Ending | undefined>;

const WHERE = "realtime";
/** A connection that ends sooner counts as a failure, so a server that accepts and drops is not hammered. */
export const STABLE_MS = 5000;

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

/** What all attempts of one source share in one scope. */
interface Link extends RealtimeSourceContext, Required<ConnectionOptions> {
  scope: Scope;
  path: MaybeRefOrGetter<string>;
  protocol: Protocol;
  /** The wait that an event stream has asked for with `retry:`. */
  retry?: number;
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

/** Connects once, and resolves when that has ended. `openedAt` is `Infinity` if it never opened. */
async function connect(link: Link): Promise<Ending & { openedAt: number }> {
  const { scope, heartbeat, setStatus, report } = link;
  const controller = new AbortController();
  const { signal } = controller;
  const end = (): void => controller.abort();
  let openedAt = Infinity;
  let ending: Ending | undefined;
  let silence: ReturnType<typeof setTimeout> | undefined;

  const stopHeartbeat = (): void => clearTimeout(silence);
  const onGap = (): void => setStatus("connecting");

  function setRetry(ms: number): void {
    link.retry = ms;
  }

  function onAlive(): void {
    stopHeartbeat();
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
    ending = undefined;
    ending = await link.protocol({ ...link, ...request, onAlive, stopHeartbeat, onGap, setRetry, open, onMessage });
    hasEnded = true;
    if (!signal.aborted) onGap();
    return ending?.refusal ?? new Response();
  }

  link.signal.addEventListener("abort", end, { signal });
  onAlive();
  try {
    // A socket's origin is that of its handshake.
    const path = scope.enter(() => toValue(link.path)).replace(/^ws(?=s?:)/, "http");
    await sendAsAction(scope, path, signal, runProtocol);
  } catch (error) {
    // A lost network and a server that is down are what reconnecting is for, and a session sees to its 401.
    const isOutage = error instanceof ActionApiError && (error.status ?? 500) >= 500;
    if (!isOutage && maySendIn(scope) && !signal.aborted) report(error);
  }
  end();
  stopHeartbeat();
  onGap();
  return { ...ending, openedAt };
}

/** A source that keeps a protocol running: connect → listen until it ends or falls silent → back off → connect. */
export function reconnecting(
  path: MaybeRefOrGetter<string>,
  { parse = parseJson, heartbeat = 60_000, maxMessageSize = 1_000_000 }: ConnectionOptions,
  createProtocol: (scope: Scope, signal: AbortSignal) => Protocol,
): RealtimeSource {
  return async (context) => {
    const scope = currentScope(WHERE);
    const { signal, setStatus } = context;
    const over = new AbortController();
    const protocol = createProtocol(scope, AbortSignal.any([signal, over.signal]));
    const link: Link = { ...context, scope, path, parse, heartbeat, maxMessageSize, protocol };
    let failures = 0;
    while (!signal.aborted) {
      const { openedAt, refusal, isFinal, next } = await connect(link);
      if (isFinal) break;
      if (Date.now() - openedAt > STABLE_MS) failures = 0;
      if (next) await abortable(next, signal);
      else {
        await (waitForSession(scope, signal) ?? waitToReconnect({ failures, retry: link.retry, refusal }, signal));
        failures++;
      }
    }
    over.abort();
    setStatus("closed");
  };
}
