export interface UploadProgress {
  loaded: number;
  total: number;
}

/** `fetch` cannot report upload progress, so such a call goes through XMLHttpRequest. */
export function upload(
  url: string,
  init: RequestInit,
  onProgress: (progress: UploadProgress) => void,
): Promise<Response> {
  return new Promise((resolve, reject) => {
    init.signal!.throwIfAborted();
    const xhr = new XMLHttpRequest();
    xhr.open(init.method!, url);
    xhr.responseType = "blob";
    xhr.withCredentials = init.credentials === "include";
    new Headers(init.headers).forEach((value, name) => xhr.setRequestHeader(name, value));
    xhr.upload.onprogress = ({ loaded, total }) => onProgress({ loaded, total });
    const fail = (): void => reject(new TypeError("Failed to upload"));
    xhr.onerror = fail;
    xhr.onabort = fail;
    xhr.onload = () => {
      const lines = xhr.getAllResponseHeaders().matchAll(/^([^:\r\n]+): (.*)$/gm);
      const headers = [...lines].map(([, name, value]): [string, string] => [name!, value!]);
      const body = xhr.response as Blob | null;
      const response = new Response(body?.size ? body : null, {
        status: xhr.status,
        statusText: xhr.statusText,
        headers,
      });
      const redirected = !!xhr.responseURL && xhr.responseURL !== new URL(url, location.href).href;
      resolve(
        Object.defineProperties(response, { url: { value: xhr.responseURL }, redirected: { value: redirected } }),
      );
    };
    init.signal!.addEventListener("abort", () => xhr.abort());
    xhr.send(init.body as XMLHttpRequestBodyInit);
  });
}
