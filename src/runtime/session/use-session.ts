import { computed, getCurrentInstance, onMounted, onScopeDispose, type ShallowRef, shallowRef } from "vue";
import { EXPLAINS, SERVER } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { currentScope } from "../scope/current";
import type { Scope } from "../scope/scope";
import { sessionOf } from "./current";
import { sendInSession } from "./send";
import { createSession, type Session } from "./session";
import type { StoreSessionOptions, UseStoreSession } from "./types";

const WHERE = "useStoreSession";

/** A scope's one session, and what its callers have given it. */
interface Started {
  session: Session;
  options: ShallowRef<StoreSessionOptions>;
}

/** Each hangs on its scope, and is freed with it. */
const started = /* @__PURE__ */ new WeakMap<Scope, Started>();

function checkOptions({ user, reload }: StoreSessionOptions): void {
  if (typeof user !== "function") {
    throw new TypeError(at(WHERE, "user is no function.", "Pass one that returns the id of who is signed in."));
  }
  if (reload !== undefined && typeof reload !== "function") {
    throw new TypeError(at(WHERE, "reload is no function.", "Pass one that asks the server who is signed in."));
  }
}

function start(scope: Scope, given: StoreSessionOptions | undefined): Started {
  if (!given) {
    const advice = EXPLAINS && "Call it with { user, reload } first, in app.vue or in a plugin.";
    throw new Error(at(WHERE, "this app has no session yet.", advice));
  }
  const options = shallowRef(given);
  // The session outlives the component that happens to start it.
  const session = scope.effects.run(() => createSession(scope, () => options.value))!;
  scope.send = (sender, prepared) => sendInSession(session, sender, prepared);
  started.set(scope, { session, options });
  sessionOf(scope).value = session;
  session.check();
  return { session, options };
}

/** A component can show a dialog only while it is mounted. Any other caller counts for as long as its effect scope. */
function attendWhileShown(session: Session): void {
  let leave: (() => void) | undefined;
  function attend(): void {
    leave = session.attend();
  }
  if (getCurrentInstance()) onMounted(attend);
  else attend();
  onScopeDispose(() => leave?.(), true);
}

/**
 * Ties the stores to who is signed in. After a 401, calls wait while `expired` shows your sign-in dialog. When the user
 * becomes another, in any tab, every store is reset. A later call needs no options.
 * @example const { expired, resume, cancel } = useStoreSession({ user: () => auth.user.value?.id, reload: auth.fetch });
 */
export function useStoreSession(options?: StoreSessionOptions): UseStoreSession {
  if (EXPLAINS && options) checkOptions(options);
  // Nobody can sign in while a page is rendered.
  if (SERVER) return { expired: computed(() => false), resume: async () => {}, cancel() {} };

  const scope = currentScope(WHERE);
  const known = started.get(scope) ?? start(scope, options);
  const { session } = known;
  if (options) known.options.value = options;
  attendWhileShown(session);
  return {
    expired: computed(() => session.expiry.phase === "expired"),
    resume: session.resume,
    cancel: session.cancel,
  };
}
