import type { PreparedRequest } from "../../action/request";
import { type Fields, isPlain } from "../../data/fields";
import type { ResourceOptions, WrapContext } from "../options/options";

/** Puts an encoded body into the resource's envelope. `FormData` stays as it is. */
export function wrapped({ wrap }: ResourceOptions, body: unknown, params: Fields): unknown {
  if (!wrap || !isPlain(body)) return body;
  return typeof wrap === "string" ? { [wrap]: body } : wrap(body, { params } as WrapContext);
}

export function withBody(prepared: PreparedRequest, body: unknown): PreparedRequest {
  return { ...prepared, request: { ...prepared.request, body } };
}

const MARK = "\0";

function pathToMark(value: unknown): string[] | undefined {
  if (!isPlain(value)) return;
  for (const [key, item] of Object.entries(value)) {
    if (item === MARK) return [];
    const below = pathToMark(item);
    if (below) return [key, ...below];
  }
}

/** The keys that lead to the body inside the envelope. A function shows them by where it puts a marked field. */
export function envelopeOf(options: ResourceOptions): string[] {
  try {
    return pathToMark(wrapped(options, { mark: MARK }, {})) ?? [];
  } catch {
    // It needs a real row, so it builds a body of its own and has no envelope to name.
    return [];
  }
}
