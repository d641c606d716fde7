import { shallowRef } from "vue";

/** `"resuming"` lasts from `resume()` until `reload()` has told who signed in. */
type Phase = "valid" | "expired" | "resuming";

/** Whether the server still accepts the session. */
export interface Expiry {
  /** It is reactive. */
  readonly phase: Phase;
  /** How often the session was renewed, and how often the visitor declined to sign in. They date a late 401. */
  readonly renewals: number;
  readonly cancellations: number;
  /** The visitor has declined, and not signed in since. */
  readonly isDeclined: boolean;
  expire(): void;
  beginResuming(): void;
  renew(): void;
  decline(): void;
}

export function createExpiry(): Expiry {
  const phase = shallowRef<Phase>("valid");
  const expiry = {
    get phase() {
      return phase.value;
    },
    renewals: 0,
    cancellations: 0,
    isDeclined: false,
    expire() {
      phase.value = "expired";
    },
    beginResuming() {
      phase.value = "resuming";
    },
    renew() {
      expiry.renewals++;
      expiry.isDeclined = false;
      phase.value = "valid";
    },
    decline() {
      expiry.cancellations++;
      expiry.isDeclined = true;
      phase.value = "valid";
    },
  };
  return expiry;
}
