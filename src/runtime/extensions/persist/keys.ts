/** Every persisted copy, and every backup of one, is under this prefix. */
export const PREFIX = "shapestore:";

/** Removes the copies of stores whose code this page has not loaded. */
export function clearWebStorage(): void {
  for (const name of ["localStorage", "sessionStorage"] as const) {
    try {
      const storage = window[name];
      const keys = Array.from({ length: storage.length }, (_, index) => storage.key(index)!);
      for (const key of keys) if (key.startsWith(PREFIX)) storage.removeItem(key);
    } catch {
      // A forbidden storage holds nothing of ours.
    }
  }
}
