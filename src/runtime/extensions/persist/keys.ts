/** Every persisted copy, and every backup of one, is under this prefix. */
export const PREFIX = "shapestore:";

/** Removes the copies of stores whose code this page has not loaded, but for those that are named in `kept`. */
export function clearWebStorage(kept: readonly string[] = []): void {
  const isCleared = (key: string): boolean => key.startsWith(PREFIX) && !kept.includes(key.slice(PREFIX.length));
  for (const name of ["localStorage", "sessionStorage"] as const) {
    try {
      const storage = window[name];
      const keys = Array.from({ length: storage.length }, (_, index) => storage.key(index)!);
      for (const key of keys) if (isCleared(key)) storage.removeItem(key);
    } catch {
      // A forbidden storage holds nothing of ours.
    }
  }
}
