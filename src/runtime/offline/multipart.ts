import { type ApiRequest, mergeHeaders } from "../http/message";

// A server compares the bodies that come under one idempotency key, and a browser picks a new boundary for each
// request. So the queue writes multipart itself, by the rules of the HTML standard.

function withCrLf(text: string): string {
  return text.replace(/\r\n?|\n/g, "\r\n");
}

function quoted(text: string): string {
  return `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;
}

function partOf(name: string, value: FormDataEntryValue): BlobPart[] {
  const disposition = `Content-Disposition: form-data; name=${quoted(withCrLf(name))}`;
  if (typeof value === "string") return [`${disposition}\r\n\r\n`, withCrLf(value)];
  const type = value.type || "application/octet-stream";
  return [`${disposition}; filename=${quoted(value.name)}\r\nContent-Type: ${type}\r\n\r\n`, value];
}

/** Encodes a body of `FormData`, so that one key always gives the same bytes. The key is random, so no file holds it. */
export function withBoundaryOf(key: string, request: ApiRequest): ApiRequest {
  if (!(request.body instanceof FormData)) return request;
  const boundary = `shapestore-${key}`;
  const parts = [...request.body].flatMap(([name, value]) => [`--${boundary}\r\n`, ...partOf(name, value), "\r\n"]);
  return {
    ...request,
    headers: mergeHeaders(request.headers, { "content-type": `multipart/form-data; boundary=${boundary}` }),
    body: new Blob([...parts, `--${boundary}--\r\n`]),
  };
}
