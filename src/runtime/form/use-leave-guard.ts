import { getCurrentInstance, type MaybeRefOrGetter, onScopeDispose, toValue } from "vue";
import { type Fields, toList } from "../data/fields";
import { equal } from "../data/immutable";
import { EXPLAINS, SERVER } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { realId } from "../optimistic/temporary-ids";
import { useVisibility } from "../query/visibility";
import { type AnyForm, type FormInternals, internalsOf } from "./internals";

export interface LeaveGuardOptions {
  /** Asks the visitor before a route change, and returns `true` to leave. Default: the browser's `confirm`. */
  confirm?(): boolean | Promise<boolean>;
}

/** What this reads of a route and of the router, which are those of vue-router or of a Nuxt app without pages. */
interface Route {
  path: string;
  fullPath: string;
  query: Fields;
  redirectedFrom?: Route;
}

interface Router {
  beforeEach(guard: (to: Route, from: Route) => unknown): () => void;
}

const QUESTION = "Your changes have not been saved. Leave this page?";

function isUnsaved({ draft, submitter }: FormInternals): boolean {
  return draft.changed.value.length > 0 || submitter.running.value > 0;
}

/** A new hash, a table's filter in the query, or a new row's real id leave the form where it is. */
function leaves({ target, draft }: FormInternals, to: Route, from: Route): boolean {
  const resolve = (part: unknown): string => String(realId(target.store.scope, part));
  const [next, last] = [to, from].map(({ path }) => path.split("/").map(resolve));
  if (!equal(next, last)) return true;
  const params = Object.values(draft.source.paramsOfRow()).map(resolve);
  return Object.entries(from.query).some(
    ([name, value]) => params.includes(resolve(value)) && resolve(to.query[name]) !== resolve(value),
  );
}

/**
 * Asks before a route change or an unload, while a form is dirty or saving. What `onSuccess` navigates to is let through.
 * @example useLeaveGuard(form);
 * @example useLeaveGuard([address, payment], { confirm: () => dialog.ask("Leave without saving?") });
 */
export function useLeaveGuard(
  forms: MaybeRefOrGetter<AnyForm | readonly AnyForm[]>,
  { confirm = () => window.confirm(QUESTION) }: LeaveGuardOptions = {},
): void {
  const component = getCurrentInstance();
  if (!component) {
    const advice = EXPLAINS && "Call it in the setup of the component that shows the form.";
    throw new Error(at("useLeaveGuard", "no component is being set up.", advice));
  }
  const readForms = (): FormInternals[] => toList(toValue(forms)).map((form) => internalsOf(form, "useLeaveGuard"));
  readForms();
  if (SERVER) return;

  const atRisk = (): FormInternals[] => readForms().filter((form) => isUnsaved(form) && !form.submitter.isSucceeding());
  const visibility = useVisibility(() => {});
  /** The open question, which a second click shares. */
  let asking: Promise<boolean> | undefined;
  let allowed: Route | undefined;

  async function ask(): Promise<boolean> {
    try {
      return await confirm();
    } finally {
      // After `asking` is set, also for an answer that comes at once.
      await Promise.resolve();
      asking = undefined;
    }
  }

  async function guard(to: Route, from: Route): Promise<false | undefined> {
    const wasAllowed = !!allowed && to.redirectedFrom === allowed;
    if (visibility.hidden || wasAllowed || !atRisk().some((form) => leaves(form, to, from))) return;
    asking ??= ask();
    if (!(await asking)) return false;
    allowed = to.redirectedFrom ?? to;
  }

  function onUnload(event: Event): void {
    if (atRisk().length) event.preventDefault();
  }

  const { $router: router } = component.appContext.config.globalProperties as { $router?: Router };
  const removeGuard = router?.beforeEach(guard);
  window.addEventListener("beforeunload", onUnload);
  onScopeDispose(() => {
    removeGuard?.();
    window.removeEventListener("beforeunload", onUnload);
  });
}
