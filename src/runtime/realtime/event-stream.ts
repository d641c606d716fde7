import type { MaybeRefOrGetter } from "vue";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionApiError, at } from "../diagnostics/errors";
import type { ParamValue } from "../http/url";
import type { Scope } from "../scope/scope";
import { sessionOf } from "../session/current";
import { type Attempt, type ConnectionOptions, type Ending, type RealtimeMessage, reconnecting } from "./reconnect";
import type { RealtimeSource } from "./source";
import { createStreamReader } from "./stream-reader";
import { amongTabs } from "./tabs/share";

export interface EventStreamOptions extends ConnectionOptions {
  /** Gets the first message, for a server that wants a subscription. The stream counts as open once it has resolved. */
  handshake?(message: RealtimeMessage): unknown;
  /** Who is signed in, with the tenant if there are several. Tabs of one user share a stream. Default: the session's. */
  user?(): ParamValue | null | undefined;
}

const EVENT_STREAM = "text/event-stream";

async function* messagesOf(response: Response, attempt: Attempt): AsyncGenerator<RealtimeMessage[]> {
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  const read = createStreamReader(attempt.maxMessageSize, attempt.setRetry);
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    attempt.onAlive();
    yield read(chunk.value);
  }
}

async function runStream(
  attempt: Attempt,
  { handshake }: EventStreamOptions,
  relay?: (messages: RealtimeMessage[]) => void,
): Promise<Ending | undefined> {
  const { url, init, fetch } = attempt;
  const headers = new Headers(init.headers);
  headers.set("accept", EVENT_STREAM);
  const response = await fetch(url, { ...init, headers, cache: "no-store" });
  if (!response.ok) return { refusal: response };
  // That is how a server says that there will be no more events.
  if (response.status === 204) return { isFinal: true };
  if (!response.headers.get("content-type")?.toLowerCase().includes(EVENT_STREAM)) {
    attempt.report(new ActionApiError(at("realtime", "the reply is no event stream.", EXPLAINS && "Check the URL.")));
    return;
  }

  let isOpen = !handshake && (await attempt.open());
  for await (const messages of messagesOf(response, attempt)) {
    if (messages.length) relay?.(messages);
    for (const message of messages) {
      if (isOpen) attempt.onMessage(message);
      else isOpen = await attempt.open(() => handshake!(message));
      if (!isOpen) return;
    }
  }
}

/** Whose stream it is, or `""` where it must not be shared. Cookies alone prove nothing, so the app has to say it. */
function sharingUser(scope: Scope, { user, handshake }: EventStreamOptions): string {
  // What such a stream carries is decided after it has opened.
  if (handshake) return "";
  const ofSession = sessionOf(scope).value?.user;
  const given = user ? scope.enter(user) : ofSession;
  // As text, every object is the same user.
  const isKnown = ["string", "number", "bigint"].includes(typeof given) && given !== "";
  return isKnown ? JSON.stringify([String(given), ofSession]) : "";
}

/**
 * A source of server-sent events. Its request has the endpoint and the credentials of an action's.
 * @example
 * fromEventStream("/tickets/events", { parse: ({ data }) => ({ type: "upsert", row: JSON.parse(data) }) });
 */
export function fromEventStream(url: MaybeRefOrGetter<string>, options: EventStreamOptions = {}): RealtimeSource {
  if (EXPLAINS && options.user !== undefined && typeof options.user !== "function") {
    throw new TypeError(
      at("fromEventStream", "user is no function.", "Pass one that returns the id of who is signed in."),
    );
  }
  return reconnecting(url, options, (scope, signal) => {
    const readUser = (): string => sharingUser(scope, options);
    return amongTabs({ scope, signal, readUser }, (attempt, relay) => runStream(attempt, options, relay));
  });
}
