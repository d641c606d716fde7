import type { RealtimeMessage } from "../reconnect";

// The tabs that would open the very same stream. The one that holds the group's lock opens it, and passes on what comes.

/** A follower asks this often whether the leader still runs. */
const PING_MS = 1000;

/** After this many pings without an answer it takes the lock away. It counts pings, since it may have slept itself. */
const MAX_UNANSWERED = 5;

/** What the leader tells. A stream has a new id each time that it opens, and none while it is not open. */
interface News {
  stream?: string;
  messages?: RealtimeMessage[];
}

export interface Follower {
  onOpen(): void;
  /** Events may be missed from here on. */
  onGap(): void;
  onMessages(messages: RealtimeMessage[]): void;
}

export interface Group {
  key: string;
  /** Aborted once this tab has left, or has lost the lock. */
  left: AbortSignal;
  /** Resolves to true if this tab leads, or can now. */
  tryToLead(): Promise<boolean>;
  /** Listens to the leader, and resolves once this tab has taken its place, or has left. */
  follow(follower: Follower): Promise<void>;
  /** For the leader. */
  setOpen(isOpen: boolean): void;
  publish(messages: RealtimeMessage[]): void;
  leave(): void;
}

export function joinGroup(key: string): Group {
  const name = `shapestore-stream:${key}`;
  const channel = new BroadcastChannel(name);
  const controller = new AbortController();
  const left = controller.signal;
  const hasLeft = new Promise<void>((resolve) => left.addEventListener("abort", () => resolve()));
  let isLeader = false;
  /** The open stream: this tab's own, or the one that it follows. */
  let stream: string | undefined;

  function post(message: News | "ping"): void {
    if (!left.aborted) channel.postMessage(message);
  }

  function leave(): void {
    if (isLeader) setOpen(false);
    controller.abort();
    channel.close();
  }

  function setOpen(isOpen: boolean): void {
    stream = isOpen ? crypto.randomUUID() : undefined;
    post({ stream });
  }

  function lead(): Promise<void> {
    isLeader = true;
    channel.onmessage = ({ data }) => {
      if (data === "ping") post({ stream });
    };
    setOpen(false);
    return hasLeft;
  }

  /** Resolves once the request is decided. A lock that it gets is held until this tab leaves. */
  function requestLock(options: LockOptions): Promise<void> {
    return new Promise((decided) => {
      let isHeld = false;
      function onAnswer(lock: Lock | null): Promise<void> | undefined {
        isHeld = !!lock && !left.aborted;
        decided();
        return isHeld ? lead() : undefined;
      }
      function onRefusal(): void {
        decided();
        if (isHeld) {
          // Another tab has taken it away, and speaks for the group now.
          isLeader = false;
          leave();
        } else if (!options.signal && !left.aborted) {
          // A sandboxed page may have no locks, and opens its own stream.
          isLeader = true;
        }
      }
      navigator.locks.request(name, options, onAnswer).catch(onRefusal);
    });
  }

  async function follow(follower: Follower): Promise<void> {
    const patience = new AbortController();
    let unanswered = 0;

    function ping(): void {
      if (unanswered >= MAX_UNANSWERED) patience.abort();
      unanswered++;
      post("ping");
    }
    channel.onmessage = ({ data }: MessageEvent<News | "ping">) => {
      if (data === "ping") return;
      unanswered = 0;
      // What a leader sends that was frozen, and does not know yet of its successor, is old.
      if (data.messages) return data.stream === stream ? follower.onMessages(data.messages) : undefined;
      if (data.stream === stream) return;
      if (stream) follower.onGap();
      stream = data.stream;
      if (stream) follower.onOpen();
    };

    const pings = setInterval(ping, PING_MS);
    ping();
    await requestLock({ signal: AbortSignal.any([left, patience.signal]) });
    clearInterval(pings);
    if (!isLeader && !left.aborted) await requestLock({ steal: true });
  }

  return {
    key,
    left,
    async tryToLead() {
      if (!isLeader) await requestLock({ ifAvailable: true });
      return isLeader;
    },
    follow,
    setOpen,
    publish: (messages) => post({ stream, messages }),
    leave,
  };
}
