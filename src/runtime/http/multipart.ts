import { isNested } from "../data/fields";
import type { ApiRequest } from "./message";
import { pairs } from "./query";

/** Makes `FormData` of a body that has a file, and leaves other requests alone. `multipartAs` gives such a function. */
export type MultipartEncoder = (request: ApiRequest) => ApiRequest;

/** Whether a body must go as multipart. A file that is the whole body goes as it is. */
export function hasFile(body: unknown): boolean {
  return isNested(body) && Object.values(body).some((item) => item instanceof Blob || hasFile(item));
}

export function toFormData(parts: Iterable<[name: string, value: unknown]>): FormData {
  const body = new FormData();
  for (const [name, value] of parts) body.append(name, (value ?? "") as string);
  return body;
}

export const encodeMultipart: MultipartEncoder = (request) =>
  hasFile(request.body) ? { ...request, body: toFormData(pairs("", { ...request.body! }, "parts")) } : request;
