import { andThen, type Awaitable, type Slot } from "../extensions/persist/storage";

// What `persist` has stored belongs to one user, whose id is stored beside it. A reset cannot see to that alone: it
// misses the stores whose code the page has not loaded, and a second tab's would erase what the new user has saved.

const OWNER_PREFIX = "user:";

/** What a store's slot needs to know of the session. */
export interface Ownership {
  /** The last user of this tab, or `""`. `stored` is the owner that the storage names. */
  userOfTab(stored: string | undefined): string;
  /** Another tab has a later user than this one. */
  isBehind(): boolean;
  /** The browser has had several users, so a copy without an owner may be anyone's. */
  isShared(): boolean;
  /** The store holds the session itself, so it is not any one user's. */
  isHolder(): boolean;
  /** The store's last reset was for a change of user. */
  wasResetForUser(): boolean;
}

/** `"barred"`: the storage is the later user's now, so this tab leaves it alone. */
type Access = "own" | "foreign" | "barred";

export function ownedSlot(slot: Slot, ownership: Ownership): Slot {
  const { storage } = slot;
  const ownerKey = `${slot.key}:user`;

  function judge(stored: string | undefined): { access: Access; user: string; stored?: string } {
    const user = ownership.userOfTab(stored);
    let access: Access = "own";
    if (stored === undefined ? ownership.isShared() : stored !== user) access = "foreign";
    if (slot.isSharedByTabs && ownership.isBehind()) access = "barred";
    return { access: access === "own" || ownership.isHolder() ? "own" : access, user, stored };
  }

  function inspect(): Awaitable<ReturnType<typeof judge>> {
    return andThen(storage.getItem(ownerKey), (item) =>
      judge(typeof item === "string" ? item.slice(OWNER_PREFIX.length) : undefined),
    );
  }

  async function erase(): Promise<void> {
    await slot.erase();
    await storage.removeItem(ownerKey);
  }

  function readForeign(): ReturnType<Slot["readNews"]> {
    return andThen(storage.getItem(slot.key), (item) => {
      if (item == null) return slot.readNews();
      return erase().then(() => ({ text: undefined }));
    });
  }

  return {
    ...slot,
    readNews: () =>
      andThen(inspect(), ({ access }) => {
        if (access === "barred") return;
        return access === "own" ? slot.readNews() : readForeign();
      }),
    async write(text) {
      const author = ownership.userOfTab(undefined);
      await andThen(inspect(), ({ access, user, stored }) => {
        // The user may have changed while an async storage was read.
        if (access === "barred" || (author && author !== user)) return;
        // The owner first, so that no text is ever under another's name. A read has removed that one's text.
        const naming = user && user !== stored ? storage.setItem(ownerKey, OWNER_PREFIX + user) : undefined;
        return andThen(naming, () => slot.write(text));
      });
    },
    async erase() {
      const { access, user, stored } = await inspect();
      const isNewUsers = stored === user && ownership.wasResetForUser();
      // Then the next read takes in what is there.
      if (access === "barred" || isNewUsers) slot.markSeen(undefined);
      else await erase();
    },
  };
}
