import { getCurrentInstance, onBeforeMount, onMounted, onScopeDispose, onServerPrefetch } from "vue";
import type { PageLoad, Reply } from "../action/context";

interface PageLoads {
  /** The load that a call made now belongs to: none once the component is about to mount. */
  current(): PageLoad | undefined;
  /** Makes the server wait for `work` before it renders the component, awaited or not. */
  track(work: Promise<unknown>): void;
}

/** Equal loads share a reply until their components have mounted, which Suspense makes happen together. */
export function usePageLoads(): PageLoads {
  const instance = getCurrentInstance();
  const held: Reply[] = [];
  const pending: Promise<unknown>[] = [];
  let load: PageLoad | undefined;

  if (instance && !instance.isMounted) {
    load = {
      hydrating: !!instance.vnode.el,
      hold(reply) {
        reply.holders++;
        held.push(reply);
      },
    };
    const release = (): void => {
      for (const reply of held.splice(0)) reply.holders--;
    };
    onBeforeMount(() => {
      load = undefined;
    });
    onMounted(release);
    onScopeDispose(release, true);
    // In the browser too: Vue numbers `useId()` by these hooks, and both sides must agree.
    onServerPrefetch(async () => {
      while (pending.length) await Promise.allSettled(pending.splice(0));
    });
  }
  return {
    current: () => load,
    track(work) {
      if (load) pending.push(work);
    },
  };
}
