import type { Entry } from "./entry";
import { presentAll } from "./screen";
import { isOwn, type Queue } from "./state";
import { edit } from "./stored";

/** Asks the app who is signed in. After a change it shows that user's writes, and pauses the other tabs. */
export function checkUser(queue: Queue): void {
  const read = queue.options.user;
  const user = read && String(queue.scope.enter(read) ?? "");
  if (user === queue.user) return;
  // A page that has just opened may not know its user yet, which is no sign-out.
  const isNews = user || queue.user;
  queue.user = user;
  queue.userChanges++;
  if (user) queue.hidden = false;
  if (isNews) edit(queue, () => ({ head: { user } })).catch(() => {});
  presentAll(queue);
}

/** Where nothing tells, as in Node, there is a network. */
export function isOnline(): boolean {
  return globalThis.navigator?.onLine !== false;
}

/** True while a write's owner is signed in here, and nobody else has signed in since in another tab. */
export function maySend(queue: Queue, entry: Entry): boolean {
  checkUser(queue);
  const { user = entry.user } = queue.head;
  return !queue.disposed && isOwn(queue, entry) && user === entry.user && isOnline();
}
