import type { MaybeRefOrGetter } from "vue";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionApiError, at } from "../diagnostics/errors";
import { type Attempt, type ConnectionOptions, type Ending, reconnecting, STABLE_MS } from "./reconnect";
import type { RealtimeSource } from "./source";

export interface WebSocketOptions extends ConnectionOptions {
  /**
   * Runs at each connection, to sign in or to subscribe. The socket counts as open once it has resolved. A browser
   * sends no headers with a socket, so this gets those that an action would send to its origin.
   */
  onOpen?(socket: WebSocket, context: { headers: Headers }): unknown;
  /** A message that the server answers. It is sent twice within each `heartbeat`. */
  ping?: string;
}

/** A browser hides the status of a refused handshake, so servers close with this plus the status, as in 4401. */
const STATUS_CODES = 4000;

/** The close code by which a server refuses a client, most often for its credentials. */
const POLICY_VIOLATION = 1008;

function refusedError(reason: string): ActionApiError {
  const advice = EXPLAINS && "Check the credentials. To ask for new ones, close with 4401.";
  const problem = `the server has refused the socket with the code 1008${reason && `: ${reason}`}.`;
  return new ActionApiError(at("realtime", problem, advice), { status: 403, data: reason });
}

function runSocket(attempt: Attempt, { onOpen, ping }: WebSocketOptions): Promise<Ending | undefined> {
  const { url, init, heartbeat } = attempt;
  const socket = new WebSocket(new URL(url, location.href).href.replace("http", "ws"));
  const startedAt = Date.now();
  let pinging: ReturnType<typeof setInterval> | undefined;
  socket.binaryType = "arraybuffer";

  return new Promise((resolve) => {
    // A dead socket may take minutes to close, so nothing waits for that.
    function end(ending?: Ending): void {
      clearInterval(pinging);
      socket.close();
      resolve(ending);
    }
    init.signal!.addEventListener("abort", () => end());

    socket.onopen = async () => {
      if (ping && heartbeat) pinging = setInterval(() => socket.send(ping), heartbeat / 2);
      const isOpen = await attempt.open(() => onOpen?.(socket, { headers: new Headers(init.headers) }));
      if (!isOpen) end();
    };
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
      attempt.onAlive();
      attempt.onMessage({ data: typeof data === "string" ? data : new TextDecoder().decode(data) });
    };
    socket.onclose = ({ code, reason }) => {
      if (code === POLICY_VIOLATION && !init.signal!.aborted) {
        attempt.report(refusedError(reason));
        // After a while it is a token that has run out, and the next attempt reads the new one.
        return end({ isFinal: Date.now() - startedAt <= STABLE_MS });
      }
      const status = code - STATUS_CODES;
      end(status >= 400 && status < 600 ? { refusal: new Response(null, { status }) } : undefined);
    };
  });
}

/**
 * A source of WebSocket messages. A path goes to the endpoint, as an action's does.
 * @example fromWebSocket("/live", { onOpen: (socket) => socket.send('{"subscribe":"tickets"}') });
 */
export function fromWebSocket(url: MaybeRefOrGetter<string>, options: WebSocketOptions = {}): RealtimeSource {
  return reconnecting(url, options, () => (attempt) => runSocket(attempt, options));
}
