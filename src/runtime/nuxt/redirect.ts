export const MAX_REDIRECTS = 20;

/** Where a reply redirects to, if it does. */
export function redirectOf(response: Pick<Response, "status" | "headers">): string | undefined {
  const isRedirect = [301, 302, 303, 307, 308].includes(response.status);
  return (isRedirect && response.headers.get("location")) || undefined;
}

/** Whether the redirected request is a GET without a body, by the rules of `fetch`. */
export function becomesGet({ status }: Response, method: string | undefined): boolean {
  return status === 303 ? method !== "HEAD" : status < 303 && method === "POST";
}

export type Fetch = (target: string, init: RequestInit) => Promise<Response>;

/**
 * Follows redirects on the target's origin. One to another origin goes back to the store's transport, which takes no
 * credentials there. `fetch` would take all custom headers along.
 */
export async function fetchOnOneOrigin(target: string, init: RequestInit, send: Fetch): Promise<Response> {
  let url = new URL(target);
  let request: RequestInit = { ...init, redirect: "manual" };
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const response = await send(url.href, request);
    const location = redirectOf(response);
    if (!location) return response;
    await response.body?.cancel();
    const next = new URL(location, url);
    if (next.origin !== url.origin) {
      const headers = new Headers(response.headers);
      headers.set("location", next.href);
      return new Response(null, { status: request.method === init.method ? response.status : 303, headers });
    }
    if (becomesGet(response, request.method)) {
      const headers = [...new Headers(request.headers)].filter(([name]) => !name.startsWith("content-"));
      request = { ...request, method: "GET", body: undefined, headers };
    }
    url = next;
  }
  throw new Error("too many redirects");
}
