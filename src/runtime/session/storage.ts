import { slotGuards } from "../extensions/persist/storage";
import type { Scope } from "../scope/scope";
import { holdsSession } from "./holder";
import type { Identity } from "./identity";
import { ownedSlot } from "./owned-slot";
import type { Tabs } from "./tabs";

/** Has every `persist` of a scope keep to the session's user. */
export function guardStorage(scope: Scope, identity: Identity, tabs: Tabs): void {
  slotGuards.set(scope, (store, slot) =>
    ownedSlot(slot, {
      userOfTab(stored) {
        if (stored) identity.recall(stored);
        return identity.last;
      },
      isBehind() {
        const { last } = tabs.latest();
        return !!last && !!identity.last && last !== identity.last;
      },
      isShared: () => !!tabs.latest().shared,
      isHolder: () => holdsSession(store, identity.read),
      wasResetForUser: () => identity.wasResetForUser(store),
    }),
  );
}
