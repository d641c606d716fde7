import type { FetchInstance } from "../http/attempt";
import type { RequestEvent } from "./adapter/event";

/** What the server's adapter gives to the scopes. */
export interface Host {
  /** An ofetch that has the app's base URL. */
  fetch(): FetchInstance;
  /** Sends a request to one of the app's own routes, in this process. */
  sendLocally(path: string, init: RequestInit, from: RequestEvent | undefined): Promise<Response>;
}

/** A global, because under `nuxt dev` pages have their own copy of the runtime. */
export const HOST: unique symbol = Symbol.for("shapestore.host");

export function currentHost(): Host {
  return (globalThis as unknown as { [HOST]: Host })[HOST];
}
