import { sessionOf } from "../session/current";
import type { Entry } from "./entry";
import { presentAll } from "./screen";
import { isOwn, type Queue, storedItems } from "./state";
import { type Edit, edit } from "./stored";

/** Whose writes are shown, and who owns a new one. `undefined` in an app without users. It is reactive. */
export function readUser({ scope, options }: Queue): string | undefined {
  return options.user ? String(scope.enter(options.user) ?? "") : sessionOf(scope).value?.author;
}

/** Writes from before the app had a session would have gone as whoever was signed in, so they are the first user's. */
function adoptOwnerless(queue: Queue, user: string | undefined): Edit["put"] {
  if (!user || queue.options.user) return;
  const ownerless = storedItems(queue).filter(({ entry }) => entry.format && entry.user === undefined);
  return ownerless.map(({ slot, entry }) => [slot!, { ...entry, user }]);
}

/** Asks the app who is signed in. After a change it shows that user's writes, and pauses the other tabs. */
export function checkUser(queue: Queue): void {
  const user = readUser(queue);
  if (user === queue.user) return;
  // A page that has just opened may not know its user yet, which is no sign-out.
  const isNews = user || queue.user;
  queue.user = user;
  queue.userChanges++;
  if (user) queue.hidden = false;
  if (isNews) edit(queue, () => ({ head: { user }, put: adoptOwnerless(queue, user) })).catch(() => {});
  presentAll(queue);
}

/** Where nothing tells, as in Node, there is a network. */
export function isOnline(): boolean {
  return globalThis.navigator?.onLine !== false;
}

/** While its user is empty, somebody may be signing in, and the cookies may be that visitor's already. */
export function isSessionReady({ scope, options }: Queue): boolean {
  const session = sessionOf(scope).value;
  return !session || (session.isReady && (!!options.user || !!session.user));
}

/** True while a write's owner is signed in here, and nobody else has signed in since in another tab. */
export function maySend(queue: Queue, entry: Entry): boolean {
  checkUser(queue);
  const { user = entry.user } = queue.head;
  // A session follows the other tabs by itself.
  const isLatestUser = user === entry.user || (!queue.options.user && !!sessionOf(queue.scope).value);
  return !queue.disposed && isOwn(queue, entry) && isLatestUser && isOnline() && isSessionReady(queue);
}
