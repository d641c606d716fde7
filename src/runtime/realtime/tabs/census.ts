// Over HTTP/1.1 a browser opens six connections to an origin, for all tabs together, and a stream keeps one for good.
// So each stream tells the others that it wants one, and all work out the same order. It takes no locks, since a page
// that is not served over HTTPS has none, and such a page never has HTTP/2.

const CHANNEL = "shapestore-streams";

/** How many streams to one origin stay open: of hidden tabs only the first few, and one connection is always left. */
const ROOM = { hidden: 3, visible: 5 };

/** A stream that is left out asks this often whether the others are still there, since a tab that crashes says nothing. */
const ROLL_CALL_MS = 5000;

/** A stream that wants a connection. */
export interface Claim {
  origin: string;
  /** Streams of one tab have the same. */
  tab: string;
  isHidden: boolean;
  usedAt: number;
}

interface Notice {
  id: string;
  /** Absent once it is withdrawn. */
  claim?: Claim;
  wantsAnswers?: boolean;
}

export interface Census {
  /** Makes this stream's claim, changes it, or withdraws it. */
  set(claim: Claim | undefined): void;
  hasRoom(): boolean;
}

/** Visible tabs come first, and then those that were used last. */
function isAhead([id, claim]: [string, Claim], [otherId, other]: [string, Claim]): boolean {
  if (claim.isHidden !== other.isHidden) return other.isHidden;
  return claim.usedAt === other.usedAt ? id < otherId : claim.usedAt > other.usedAt;
}

/** Takes part until `signal` aborts. `onChange` is called when `hasRoom` may have changed by another's doing. */
export function joinCensus(signal: AbortSignal, onChange: () => void): Census {
  const id = String(Math.random());
  const others = new Map<string, Claim>();
  /** Those that have not answered the last roll call. */
  let silent = new Set<string>();
  let own: Claim | undefined;
  let channel: BroadcastChannel | undefined;
  let rollCalls: ReturnType<typeof setInterval> | undefined;

  function tell(wantsAnswers?: boolean): void {
    channel?.postMessage({ id, claim: own, wantsAnswers } satisfies Notice);
  }

  function hasRoom(): boolean {
    const claim = own;
    if (!claim) return true;
    const ahead = [...others].filter((other) => other[1].origin === claim.origin && isAhead(other, [id, claim]));
    if (claim.isHidden) return ahead.length < ROOM.hidden;
    // The tab in front gets all that it asks for.
    return ahead.length < ROOM.visible || ahead.every(([, { tab }]) => tab === claim.tab);
  }

  function callRoll(): void {
    for (const gone of silent) others.delete(gone);
    silent = new Set(others.keys());
    tell(true);
    scheduleRollCalls();
    onChange();
  }

  function scheduleRollCalls(): void {
    if (!hasRoom()) {
      rollCalls ??= setInterval(callRoll, ROLL_CALL_MS);
      return;
    }
    clearInterval(rollCalls);
    rollCalls = undefined;
    silent.clear();
  }

  function hear({ data }: MessageEvent<Notice>): void {
    silent.delete(data.id);
    if (data.claim) others.set(data.id, data.claim);
    else others.delete(data.id);
    if (data.wantsAnswers) tell();
    scheduleRollCalls();
    onChange();
  }

  function set(claim: Claim | undefined): void {
    const isNew = !channel;
    own = signal.aborted ? undefined : claim;
    if (own) {
      channel ??= new BroadcastChannel(CHANNEL);
      channel.onmessage = hear;
    }
    tell(isNew);
    if (!own) {
      channel?.close();
      channel = undefined;
      others.clear();
    }
    scheduleRollCalls();
  }

  signal.addEventListener("abort", () => set(undefined));
  return { set, hasRoom };
}

/** Whether the browser is known to reach an origin by HTTP/2 or later, where streams share one connection. */
export function isMultiplexed(origin: string): boolean {
  const entries = ["navigation", "resource"].flatMap((type) => performance.getEntriesByType(type));
  const known = (entries as PerformanceResourceTiming[]).filter(
    ({ name, nextHopProtocol }) => nextHopProtocol && name.startsWith(`${origin}/`),
  );
  return /^h[23]/.test(known.at(-1)?.nextHopProtocol ?? "");
}
