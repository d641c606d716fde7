import type { MaybeRefOrGetter } from "vue";
import { type Attempt, type ConnectionOptions, reconnecting } from "./reconnect";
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

function runSocket(attempt: Attempt, { onOpen, ping }: WebSocketOptions): Promise<Response | undefined> {
  const { url, init, heartbeat } = attempt;
  const socket = new WebSocket(new URL(url, location.href).href.replace("http", "ws"));
  let pinging: ReturnType<typeof setInterval> | undefined;
  socket.binaryType = "arraybuffer";

  return new Promise((resolve) => {
    // A dead socket may take minutes to close, so nothing waits for that.
    function end(refusal?: Response): void {
      clearInterval(pinging);
      socket.close();
      resolve(refusal);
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
    socket.onclose = ({ code }) => {
      const status = code - STATUS_CODES;
      end(status >= 400 && status < 600 ? new Response(null, { status }) : undefined);
    };
  });
}

/**
 * A source of WebSocket messages. A path goes to the endpoint, as an action's does.
 * @example fromWebSocket("/live", { onOpen: (socket) => socket.send('{"subscribe":"tickets"}') });
 */
export function fromWebSocket(url: MaybeRefOrGetter<string>, options: WebSocketOptions = {}): RealtimeSource {
  return reconnecting(url, options, (attempt) => runSocket(attempt, options));
}
