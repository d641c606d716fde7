import { type $Fetch, FetchError, type FetchResponse, ofetch } from "ofetch";
import { isNested } from "../data/fields";
import { EXPLAINS, SERVER } from "../diagnostics/environment";
import { ActionApiError, type Advice, at, messageOf } from "../diagnostics/errors";
import { type ApiRequest, type ApiResponse, serialize } from "./message";
import { encodeMultipart, type MultipartEncoder } from "./multipart";
import { type QueryFormat, withQuery } from "./query";
import { readBody, type ReadOptions, Unreadable } from "./read";
import { detourOf } from "./redirect";
import { upload, type UploadProgress } from "./upload";
import { isAbsolute } from "./url";
import { abortable } from "./wait";

/** Stands between ofetch and the network, where the final URL is known. */
export type Transport = (url: string, init: RequestInit, fetch: typeof globalThis.fetch) => Promise<Response>;

/** An ofetch instance. Nuxt's `$fetch` is one, under a type of its own. */
export interface FetchInstance {
  create: (...args: never[]) => unknown;
  raw: (...args: never[]) => unknown;
}

export interface AttemptOptions extends ReadOptions {
  where: string;
  /** Names the request in errors. It has neither endpoint nor query, which may be private: errors reach the page. */
  label: string;
  fetch?: FetchInstance;
  transport?: Transport;
  credentials?: RequestCredentials;
  cache?: RequestCache;
  keepalive?: boolean;
  queryFormat?: QueryFormat;
  multipart?: MultipartEncoder;
  onUploadProgress?: (progress: UploadProgress) => void;
}

export interface Outcome {
  response?: ApiResponse;
  error?: ActionApiError;
  /** The same request may well succeed in a moment. */
  transient?: boolean;
}

/**
 * Reads the body below ofetch, so that limits hold and an instance's interceptors still see parsed data. What `fetch`
 * or the body throws goes through `rethrow`.
 */
async function fetchAndRead(
  url: string,
  init: RequestInit,
  options: AttemptOptions,
  native: typeof fetch,
  rethrow: (error: unknown) => never,
): Promise<Response> {
  const { transport, onUploadProgress } = options;
  const send: typeof fetch = (...request) => Promise.resolve(native(...request)).catch(rethrow);
  const response = await (onUploadProgress && !SERVER
    ? upload(url, init, onUploadProgress)
    : (SERVER && transport?.(url, init, send)) || send(url, init));
  const data = await readBody(response, options).catch((error: unknown) => {
    // An error status says more than its unreadable body.
    if (response.ok) rethrow(error);
  });
  // ofetch leaves `_data` alone when a response has no body.
  return Object.defineProperties(response, { body: { value: null }, _data: { value: data, writable: true } });
}

function isConditional({ headers }: ApiRequest): boolean {
  return Object.keys(headers).some((name) => /^if-(none-match|modified-since)$/i.test(name));
}

/** A browser refuses more than 64 kB of such bodies at a time, and a character takes up to three bytes. */
function fitsKeepalive({ body }: ApiRequest): boolean {
  return isNested(body) && JSON.stringify(body).length < 16_000;
}

/** Sends a request once. Rejects only when the call is cancelled. */
export async function attempt(given: ApiRequest, options: AttemptOptions): Promise<Outcome> {
  const request = (options.multipart ?? encodeMultipart)(given);
  const { signal, timeout, method } = request;
  const failure = (text: string, details?: object, advice?: Advice): ActionApiError =>
    new ActionApiError(at(options.where, `${options.label} ${text}`, advice), details);
  signal.throwIfAborted();

  // ofetch ignores its own timeout when it gets a signal, and stops that clock once the headers are in.
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = timeout && timeout < 2 ** 31 ? setTimeout(abort, timeout) : undefined;
  signal.addEventListener("abort", abort);

  let raw: FetchResponse<unknown> | undefined;
  let refusal: unknown;
  // A browser and Node tell a network failure by a `TypeError`. workerd throws a plain `Error`.
  let networkFailure: unknown;
  function noteNetworkFailure(error: unknown): never {
    if (SERVER) networkFailure = error;
    throw error;
  }
  try {
    const instance = (options.fetch ?? ofetch) as $Fetch;
    const client = instance.create(
      {},
      { fetch: (url, init) => fetchAndRead(url as string, init!, options, instance.native, noteNetworkFailure) },
    );
    raw = await abortable(
      client.raw(withQuery(request.url, request.query, options.queryFormat), {
        ...serialize(request, options.queryFormat),
        ...(options.credentials && { credentials: options.credentials }),
        ...(options.cache && { cache: options.cache }),
        ...(options.keepalive && fitsKeepalive(request) && { keepalive: true }),
        // ofetch 2, which Nuxt 5 bundles, would put an instance's base before an absolute URL too.
        ...(isAbsolute(request.url) && { baseURL: "" }),
        method,
        signal: controller.signal,
        retry: false,
      }),
      controller.signal,
    );
  } catch (error) {
    signal.throwIfAborted();
    if (controller.signal.aborted) {
      return {
        error: failure(
          `timed out after ${timeout} ms.`,
          { cause: controller.signal.reason },
          EXPLAINS && "Check the server, or raise timeout.",
        ),
      };
    }
    const { cause = error, response } = error as FetchError;
    if (cause instanceof Unreadable) return { error: failure(`got a reply that ${cause.message}`, { cause }) };
    raw = response;
    refusal = error;
    if (!raw) {
      const code = ((cause as Error).cause as { code?: string } | undefined)?.code;
      // `fetch` quotes the header or the URL that it refuses, and either may hold a secret.
      const reason = code ?? messageOf(cause).replace(/"[^]*"|\S*\/\/\S*/g, "…");
      return {
        error: failure(
          `failed: ${String(reason).replace(/\.$/, "")}.`,
          { cause },
          EXPLAINS && "Check the network and the endpoint.",
        ),
        transient: cause instanceof TypeError || cause === networkFailure,
      };
    }
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", abort);
  }

  const { status, statusText, _data: data } = raw;
  const response = { status, data, headers: Object.fromEntries(raw.headers) };
  const detour = detourOf(request, raw, data);
  if (detour === "sign-in") {
    const advice = EXPLAINS && "Sign in again. Have the API answer 401, in place of a redirect to HTML.";
    return { response, error: failure("was redirected to a sign-in page.", { status: 401 }, advice) };
  }
  if (detour) {
    const advice = EXPLAINS && "It may not have been applied. Have the API answer with JSON, or with 204.";
    const cause = new Unreadable("is a page.");
    return { response, error: failure("was redirected to a page.", { cause }, advice) };
  }
  if (raw.ok || (status === 304 && isConditional(request))) return { response };
  const answer = `answered ${`${status} ${statusText}`.trim()}.`;
  const details = { status, statusText, data };
  // ofetch's error has the full URL and the request's headers, and on Nuxt's server a page may show it.
  const cause =
    SERVER && options.transport ? Object.assign(new FetchError(`${options.label} ${answer}`), details) : refusal;
  const error = failure(answer, { ...details, cause });
  return { response, error, transient: [408, 425, 429, 500, 502, 503, 504].includes(status) };
}
