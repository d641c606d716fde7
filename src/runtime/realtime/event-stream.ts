import type { MaybeRefOrGetter } from "vue";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionApiError, at } from "../diagnostics/errors";
import { type Attempt, type ConnectionOptions, type RealtimeMessage, reconnecting } from "./reconnect";
import type { RealtimeSource } from "./source";
import { createStreamReader } from "./stream-reader";

export interface EventStreamOptions extends ConnectionOptions {
  /** Gets the first message, for a server that wants a subscription. The stream counts as open once it has resolved. */
  handshake?(message: RealtimeMessage): unknown;
}

const EVENT_STREAM = "text/event-stream";

async function* messagesOf(response: Response, attempt: Attempt): AsyncGenerator<RealtimeMessage[]> {
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  const read = createStreamReader(attempt.maxMessageSize);
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    attempt.onAlive();
    yield read(chunk.value);
  }
}

async function runStream(attempt: Attempt, { handshake }: EventStreamOptions): Promise<Response | undefined> {
  const { url, init, fetch } = attempt;
  const headers = new Headers(init.headers);
  headers.set("accept", EVENT_STREAM);
  const response = await fetch(url, { ...init, headers, cache: "no-store" });
  if (!response.ok) return response;
  if (!response.headers.get("content-type")?.includes(EVENT_STREAM)) {
    attempt.report(new ActionApiError(at("realtime", "the reply is no event stream.", EXPLAINS && "Check the URL.")));
    return;
  }

  let isOpen = !handshake && (await attempt.open());
  for await (const messages of messagesOf(response, attempt)) {
    for (const message of messages) {
      if (isOpen) attempt.onMessage(message);
      else isOpen = await attempt.open(() => handshake!(message));
      if (!isOpen) return;
    }
  }
}

/**
 * A source of server-sent events. Its request has the endpoint and the credentials of an action's.
 * @example
 * fromEventStream("/tickets/events", { parse: ({ data }) => ({ type: "upsert", row: JSON.parse(data) }) });
 */
export function fromEventStream(url: MaybeRefOrGetter<string>, options: EventStreamOptions = {}): RealtimeSource {
  return reconnecting(url, options, (attempt) => runStream(attempt, options));
}
