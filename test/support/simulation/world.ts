import { AsyncLocalStorage } from "node:async_hooks";

// A clock, dice, and the parts of a browser that tabs share. Each tab finds its own behind the globals.

export interface Device {
  online: boolean;
  /** Whom the server takes a request from here for. */
  cookie: string | null;
  items: Map<string, string>;
  locks: Map<string, { tab: Tab; grant(): void }[]>;
  channels: Set<{ tab: Tab; onmessage?(event: object): void }>;
  tabs: Tab[];
}

export interface Tab {
  device: Device;
  /** A closed tab runs no timer, holds no lock and hears no reply. */
  closed: boolean;
  events: EventTarget;
}

const running = new AsyncLocalStorage<Tab | undefined>();
export const inTab = <Result>(tab: Tab | undefined, work: () => Result) => running.run(tab, work);

export function createWorld(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1);
  let now = 1_900_000_000_000;
  /** Latest first. */
  const timers: { at: number; tab?: Tab; run?(): void }[] = [];

  function random() {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  function after(ms: number, run: () => void, tab?: Tab) {
    const timer = { at: now + Math.max(ms || 0, 0), tab, run };
    timers.splice(timers.findLastIndex(({ at }) => at > timer.at) + 1, 0, timer);
    return timer;
  }

  async function advance(ms: number) {
    const end = now + ms;
    await new Promise(setImmediate);
    while (timers.length && timers.at(-1)!.at <= end) {
      const { at, tab, run } = timers.pop()!;
      if (!run || tab?.closed) continue;
      now = at;
      inTab(tab, run);
      await new Promise(setImmediate);
    }
    now = end;
  }

  function requestLock(name: string, task: () => Promise<unknown>) {
    const tab = running.getStore()!;
    const { locks } = tab.device;
    const line = locks.get(name) ?? [];
    locks.set(name, line);
    return new Promise<void>((grant) => {
      if (!tab.closed && line.push({ tab, grant }) === 1) grant();
    })
      .then(task)
      .finally(() => {
        if (tab.closed) return;
        line.shift();
        line[0]?.grant();
      });
  }

  class Channel {
    tab = running.getStore()!;
    onmessage?: (event: object) => void;
    constructor() {
      this.tab.device.channels.add(this);
    }
    addEventListener(_name: string, listener: (event: object) => void) {
      this.onmessage = listener;
    }
    postMessage(message: unknown) {
      for (const other of this.tab.device.channels) {
        if (other === this || this.tab.closed) continue;
        const data = structuredClone(message);
        after(2, () => other.onmessage?.({ data }), other.tab);
      }
    }
    close() {
      this.tab.device.channels.delete(this);
    }
  }

  const setTimer = (run: () => void, ms: number) => after(ms, run, running.getStore());
  const clearTimer = (timer?: { run?: unknown }) => void (timer && (timer.run = undefined));
  const replaced: [object, string, unknown][] = [
    // Most requests fail here, and nobody reads their stacks.
    [Error, "stackTraceLimit", 0],
    [Math, "random", random],
    [Date, "now", () => now],
    [performance, "now", () => now],
    [globalThis, "setTimeout", setTimer],
    [globalThis, "clearTimeout", clearTimer],
    [globalThis, "BroadcastChannel", Channel],
    [
      globalThis,
      "navigator",
      {
        locks: { request: requestLock },
        get onLine() {
          return running.getStore()!.device.online;
        },
      },
    ],
    [
      globalThis,
      "window",
      {
        addEventListener: (name, listener) => running.getStore()!.events.addEventListener(name, listener),
        removeEventListener() {},
      },
    ],
  ];
  const originals = replaced.map(([owner, name, value]) => {
    const original = Object.getOwnPropertyDescriptor(owner, name);
    Object.defineProperty(owner, name, { value, configurable: true, writable: true });
    return () => (original ? Object.defineProperty(owner, name, original) : delete owner[name]);
  });

  const between = (low: number, high: number) => low + Math.floor(random() * (high - low + 1));
  return {
    after,
    advance,
    between,
    now: () => now,
    chance: (share: number) => random() < share,
    pick: <Item>(items: readonly Item[]) => items[between(0, items.length - 1)],
    restore: () => originals.forEach((restore) => restore()),

    /** Some writes take a moment, so that a tab can close between any two. */
    storageOf(tab: Tab) {
      const { items } = tab.device;
      const write = (change: () => void) =>
        new Promise<void>((resolve) => {
          const finish = () => resolve(void change());
          if (random() < 0.3) after(between(1, 4), finish, tab);
          else if (!tab.closed) finish();
        });
      return {
        getItem: (key: string) => items.get(key) ?? null,
        setItem: (key: string, text: string) => write(() => items.set(key, text)),
        removeItem: (key: string) => write(() => items.delete(key)),
      };
    },

    close(tab: Tab) {
      tab.closed = true;
      for (const line of tab.device.locks.values()) {
        const holder = line[0];
        line.splice(0, line.length, ...line.filter((waiting) => waiting.tab !== tab));
        if (line[0] !== holder) line[0]?.grant();
      }
    },
  };
}

export type World = ReturnType<typeof createWorld>;
