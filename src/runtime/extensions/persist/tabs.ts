import { SERVER } from "../../diagnostics/environment";

interface Tabs {
  announce(): void;
  close(): void;
}

/** Web Storage tells other tabs of a write by itself. For any other storage, a channel does. */
export function followTabs(storage: object, key: string, onChange: () => void): Tabs | undefined {
  if (SERVER) return;
  const channel = storage instanceof Storage ? undefined : new BroadcastChannel(key);
  const onStorage = (event: StorageEvent): void => {
    if (event.storageArea === storage && (event.key ?? key) === key) onChange();
  };
  // A page that comes back from the back-forward cache has heard nothing meanwhile.
  const onShow = (event: PageTransitionEvent): void => {
    if (event.persisted) onChange();
  };
  channel?.addEventListener("message", onChange);
  window.addEventListener("storage", onStorage);
  window.addEventListener("pageshow", onShow);
  return {
    announce: () => channel?.postMessage(0),
    close() {
      channel?.close();
      window.removeEventListener("storage", onStorage);
      window.removeEventListener("pageshow", onShow);
    },
  };
}

/** Runs `task` while no other tab runs one under this name. Insecure and sandboxed pages have no locks, and go without. */
export async function withLock(name: string, task: () => Promise<void>): Promise<void> {
  let running: Promise<void> | undefined;
  function start(): Promise<void> {
    running = task();
    return running;
  }
  if (!SERVER) await navigator.locks?.request(name, start).catch(() => {});
  return running ?? task();
}
