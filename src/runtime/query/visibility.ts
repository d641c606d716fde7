import { getCurrentInstance, onActivated, onDeactivated, queuePostFlushCb } from "vue";
import { SERVER } from "../diagnostics/environment";

interface Visibility {
  /** True while KeepAlive has put the component away. */
  hidden: boolean;
  /** Runs `job` unless the component is hidden, or is being hidden by the very change that led here. */
  unlessHidden(job: () => void): void;
}

function isInKeepAlive(): boolean {
  for (let parent = getCurrentInstance()?.parent; parent; parent = parent.parent) {
    if (parent.type.name === "KeepAlive") return true;
  }
  return false;
}

/** Calls `onReturn` when KeepAlive shows the component again. */
export function useVisibility(onReturn: () => void): Visibility {
  if (SERVER || !isInKeepAlive()) return { hidden: false, unlessHidden: (job) => job() };

  const visibility: Visibility = {
    hidden: false,
    // A route changes before the page that it leaves hears that it is put away, so this waits for the render.
    unlessHidden: (job) =>
      queuePostFlushCb(() => {
        if (!visibility.hidden) job();
      }),
  };
  onDeactivated(() => {
    visibility.hidden = true;
  });
  onActivated(() => {
    if (!visibility.hidden) return;
    visibility.hidden = false;
    onReturn();
  });
  return visibility;
}
