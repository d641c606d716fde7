import { ReactiveEffect, toRef, triggerRef } from "vue";
import type { StoreInstance } from "../scope/instance";
import type { Scope } from "../scope/scope";

function isResource({ actions }: StoreInstance): boolean {
  return Object.values(actions).some(({ definition }) => definition.plugin);
}

/**
 * The plain stores that `readUser` depends on. They hold the session itself, so a reset would sign the new user out.
 * Vue has no public way to list what a getter reads, so each model is triggered, unchanged, to see whether it is told.
 */
export function findHolders(scope: Scope, readUser: () => unknown): StoreInstance[] {
  const effect = new ReactiveEffect(readUser);
  let wasTold: boolean;
  effect.scheduler = () => {
    wasTold = true;
  };

  function isRead({ cells }: StoreInstance): boolean {
    wasTold = false;
    for (const { state, key } of Object.values(cells)) triggerRef(toRef(state, key));
    return wasTold;
  }

  try {
    effect.run();
    return [...scope.stores.values()].filter((store) => !isResource(store) && isRead(store));
  } finally {
    effect.stop();
  }
}
