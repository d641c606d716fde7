import { effectScope, watch } from "vue";
import type { Scope } from "../../scope/scope";
import { maySendIn } from "../../session/current";
import type { Attempt, Ending, Protocol, RealtimeMessage } from "../reconnect";
import { type Claim, isMultiplexed, joinCensus } from "./census";
import { type Group, joinGroup } from "./group";
import { canShare, sharingKey } from "./key";
import { watchPage } from "./page";

/** Opens a stream in this tab. It hands each batch of messages to `relay` too. */
export type OwnStream = (
  attempt: Attempt,
  relay?: (messages: RealtimeMessage[]) => void,
) => Promise<Ending | undefined>;

interface Sharing {
  scope: Scope;
  /** Aborted when no store wants events any longer. */
  signal: AbortSignal;
  /** Whose stream it is. While that is `""`, it is not shared. */
  readUser(): string;
}

/** Each hangs on its scope, and is freed with it. */
const tabNames = /* @__PURE__ */ new WeakMap<Scope, string>();

function nameOfTab(scope: Scope): string {
  if (!tabNames.has(scope)) tabNames.set(scope, String(Math.random()));
  return tabNames.get(scope)!;
}

/** A refusal that each tab must hear of itself, and that its own credentials may mend. */
function isRefusedForGood({ refusal, isFinal }: Ending = {}): boolean {
  return !!isFinal || (!!refusal && refusal.status < 500 && refusal.status !== 429);
}

/** Makes each attempt follow another tab's stream, or else wait until there is room, or else open one. */
export function amongTabs({ scope, signal, readUser }: Sharing, openOwn: OwnStream): Protocol {
  const page = watchPage(signal, onPageChange);
  const census = joinCensus(signal, reconsider);
  /** It lasts across attempts, so that one tab alone keeps trying while the server is down. */
  let group: Group | undefined;
  /** The origin that this tab wants a connection to. */
  let origin: string | undefined;
  /** Ends the running attempt. */
  let interruption = new AbortController();
  let isAttempting = false;
  let wakeUp: (() => void) | undefined;

  const isSessionReady = (): boolean => maySendIn(scope);
  const mayConnect = (): boolean => !page.isSuspended && census.hasRoom();

  function claim(wanted: string | undefined): void {
    origin = wanted;
    const { isHidden, usedAt } = page;
    census.set(origin ? ({ origin, tab: nameOfTab(scope), isHidden, usedAt } satisfies Claim) : undefined);
  }

  function standDown(): void {
    interruption.abort();
    group?.leave();
    group = undefined;
  }

  function reconsider(): void {
    if (mayConnect()) wakeUp?.();
    else standDown();
  }

  function onPageChange(): void {
    claim(page.isSuspended ? undefined : origin);
    reconsider();
  }

  function whenAllowed(): Promise<void> {
    return new Promise((resolve) => {
      wakeUp = resolve;
      reconsider();
    });
  }

  function groupFor(key: string | undefined): Group | undefined {
    if (group?.key === key && !group?.left.aborted) return group;
    group?.leave();
    return key ? joinGroup(key) : undefined;
  }

  async function follow(followed: Group, attempt: Attempt): Promise<void> {
    claim(undefined);
    // The leader watches the stream, and the group watches the leader.
    attempt.stopHeartbeat();
    await followed.follow({
      onOpen: () => void attempt.open(),
      onGap: attempt.onGap,
      onMessages: (messages) => messages.forEach(attempt.onMessage),
    });
  }

  async function lead(led: Group, attempt: Attempt): Promise<Ending | undefined> {
    function open(): Promise<boolean> {
      led.setOpen(true);
      return attempt.open();
    }
    try {
      const ending = await openOwn({ ...attempt, open }, led.publish);
      if (isRefusedForGood(ending)) led.leave();
      return ending;
    } finally {
      led.setOpen(false);
    }
  }

  async function run(attempt: Attempt, interrupter: AbortController): Promise<Ending | undefined> {
    const user = readUser();
    const ended = [attempt.init.signal!, interrupter.signal];
    const key = user && canShare() ? await sharingKey(scope, user, attempt) : undefined;
    if (page.isSuspended || ended.some(({ aborted }) => aborted)) return;
    const joined = groupFor(key);
    group = joined;

    // A `user` that is not reactive has no other way to end it.
    function onMessage(message: RealtimeMessage): void {
      if (readUser() === user) attempt.onMessage(message);
      else standDown();
    }
    const init = { ...attempt.init, signal: AbortSignal.any(joined ? [...ended, joined.left] : ended) };
    const ownAttempt = { ...attempt, init, onMessage };
    if (joined && !(await joined.tryToLead())) {
      await follow(joined, ownAttempt);
      // As the new leader it begins anew, since its credentials may be old by now.
      interrupter.abort();
      return;
    }

    const target = new URL(attempt.url, location.href).origin;
    claim(isMultiplexed(target) ? undefined : target);
    reconsider();
    if (init.signal.aborted) return;
    try {
      const ending = await (joined ? lead(joined, ownAttempt) : openOwn(ownAttempt));
      if (isRefusedForGood(ending)) claim(undefined);
      return ending;
    } catch (error) {
      if (!interrupter.signal.aborted && !joined?.left.aborted) throw error;
      interrupter.abort();
    }
  }

  /** A leader that waits for its session would keep the others waiting too. */
  function yieldIfHeldBack(): void {
    if (!isAttempting && !isSessionReady()) standDown();
  }

  // Apart from any component that happens to be running.
  const watchers = effectScope(true);
  watchers.run(() => {
    watch(readUser, standDown, { flush: "sync" });
    watch(isSessionReady, yieldIfHeldBack);
  });
  signal.addEventListener("abort", () => {
    watchers.stop();
    standDown();
  });

  return async (attempt) => {
    const interrupter = new AbortController();
    interruption = interrupter;
    isAttempting = true;
    try {
      const ending = await run(attempt, interrupter);
      return interrupter.signal.aborted || page.isSuspended ? { next: whenAllowed() } : ending;
    } finally {
      isAttempting = false;
      yieldIfHeldBack();
    }
  };
}
