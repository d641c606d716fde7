import { ReactiveEffect, toRef, triggerRef } from "vue";
import type { StoreInstance } from "../scope/instance";

function isResource({ actions }: StoreInstance): boolean {
  return Object.values(actions).some(({ definition }) => definition.plugin);
}

/**
 * Whether `readUser` depends on a plain store. That holds the session itself, so a reset would sign the new user out.
 * Vue has no public way to list what a getter reads, so each model is triggered, unchanged, to see whether it is told.
 */
export function holdsSession(store: StoreInstance, readUser: () => unknown): boolean {
  if (isResource(store)) return false;
  const effect = new ReactiveEffect(readUser);
  let wasTold = false;
  effect.scheduler = () => {
    wasTold = true;
  };
  try {
    effect.run();
    for (const { state, key } of Object.values(store.cells)) triggerRef(toRef(state, key));
    return wasTold;
  } finally {
    effect.stop();
  }
}
