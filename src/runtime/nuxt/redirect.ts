export const MAX_REDIRECTS = 20;

/** Where a reply redirects to, if it does. */
export function redirectOf(response: Response): string | undefined {
  const isRedirect = [301, 302, 303, 307, 308].includes(response.status);
  return (isRedirect && response.headers.get("location")) || undefined;
}

/** Whether the redirected request is a GET without a body, by the rules of `fetch`. */
export function becomesGet({ status }: Response, method: string | undefined): boolean {
  return status === 303 ? method !== "HEAD" : status < 303 && method === "POST";
}
