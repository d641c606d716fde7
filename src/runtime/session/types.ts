import type { Ref } from "vue";
import type { ParamValue } from "../http/url";

/**
 * How the stores learn who is signed in.
 * @example const options: StoreSessionOptions = { user: () => auth.user.value?.id, reload: auth.fetch };
 */
export interface StoreSessionOptions {
  /** The id of who is signed in, or nothing. It must read reactive state. */
  user(this: void): ParamValue | null | undefined;
  /** Asks the server who is signed in, so that `user` is up to date once it has resolved. */
  reload?(this: void): unknown;
}

/**
 * What `useStoreSession` returns.
 * @example const { expired, resume, cancel }: UseStoreSession = useStoreSession(options);
 */
export interface UseStoreSession {
  /** True while calls wait for the visitor to sign in again. Show the sign-in dialog by it. */
  expired: Readonly<Ref<boolean>>;
  /** Call it after a sign-in. It runs `reload`, and repeats the waiting calls if the user is the same. It never rejects. */
  resume(this: void): Promise<void>;
  /** Fails the waiting calls with their 401. */
  cancel(this: void): void;
}
