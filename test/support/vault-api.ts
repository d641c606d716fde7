import { listen, type Received } from "./server";

/** What a debug page tells of the server behind the API. */
const SQL = "SQLSTATE[42S22]: select mark_sql from users";
const FILE = "/srv/mark-path/Users.php";

/** Keys by which Vue, Nuxt and devalue know their own objects. */
export const ODD_ROWS = JSON.stringify(
  [
    '{ "__v_isRef": true, "value": 1 }',
    '{ "__v_isRef": true, "__v_isShallow": true }',
    '{ "__v_isReactive": true, "__v_raw": { "a": 1 } }',
    '{ "__v_isReadonly": true, "__v_raw": { "__v_isReactive": true } }',
    '{ "__nuxt_error": false }',
    '{ "__nuxt_island": { "key": "Some_key" } }',
    '{ "deep": [{ "__proto__": 1, "__nuxt_error": true }] }',
  ].map((fields, id) => ({ id, fields: JSON.parse(fields) })),
);

function echoes({ headers, url }: Received) {
  const values = [headers["x-api-key"], headers["x-internal"], headers.authorization, headers.cookie].map(String);
  const token = headers.authorization?.split(" ")[1];
  return {
    input: headers,
    url: `http://${headers.host}${url}`,
    text: `refused ${values.join(" and ")}, token ${token}, on ${headers.host}`,
    encoded: [...values.map(encodeURIComponent), JSON.stringify(headers), values[0].toUpperCase()],
    [values[0]]: "as a key",
  };
}

type Failure = (request: Received, stranger: string) => unknown;

const raw =
  (status: number, type: string, body: (request: Received) => string): Failure =>
  (request) =>
    void request.res.writeHead(status, { "content-type": type }).end(body(request));

export const FAILURES: Record<string, Failure> = {
  validation: (request) =>
    request.json({ detail: [{ loc: ["body", "title"], msg: "Field required", ...echoes(request) }] }, 422),
  "refusal-text": raw(403, "text/plain", (request) => echoes(request).text),
  "status-text": (request) => void request.res.writeHead(400, echoes(request).text).end(),
  "debug-page": ({ json }) =>
    json({ message: SQL, exception: "QueryException", file: FILE, trace: [{ file: FILE }] }, 500),
  "debug-html": raw(500, "text/html", (request) => `<h1>${SQL}</h1>${FILE} ${echoes(request).text}`),
  outage: (request) => request.json({ message: "Back at noon", upstream: echoes(request) }, 503),
  "outage-echo": (request) => request.json({ message: echoes(request).text }, 502),
  "wrong-shape": ({ json, headers }) => json([{ id: `${".".repeat(20)}${headers["x-api-key"]}`, text: headers }]),
  "wrong-json": raw(200, "application/json", ({ headers }) => `${headers["x-internal"]}`),
  "hang-up": ({ res }) => void res.destroy(),
  "redirect-away": ({ json }, stranger) => json(undefined, 307, { location: `${stranger}/landed` }),
  "redirect-twice": ({ json }) => json(undefined, 302, { location: "/fail/redirect-away" }),
  "redirect-home": ({ json }) => json(undefined, 301, { location: "/fail/validation" }),
  "redirect-loop": ({ json, url }) => json(undefined, 302, { location: url }),
};

/** An API that echoes everything, fails in every way and redirects, and the other origin that it redirects to. */
export async function startVaultApi() {
  const stranger = await listen(({ json, headers }) => json({ input: headers }, 404, { "set-cookie": "stranger=1" }));
  const failedOnce = new Set<string>();
  const api = await listen((request) => {
    const { path, query, headers, json, url, res } = request;
    const [, route, argument] = path.split("/");
    if (route === "fail") return FAILURES[argument](request, stranger.url);
    if (route === "flaky" && !failedOnce.has(url)) {
      failedOnce.add(url);
      if (argument === "before-headers") return void res.destroy();
      return void res.writeHead(200, { "content-length": 99 }).write("{", () => res.destroy());
    }
    if (route === "odd") return JSON.parse(ODD_ROWS);
    if (route === "key") return { key: headers["x-api-key"] };
    if (route === "renew")
      return json({}, 200, { "set-cookie": query.has("set") ? query.getAll("set") : "visitor=renewed; Path=/" });
    if (route === "cookies") return { cookie: headers.cookie ?? "" };
    if (route !== "mine") return { url };
    const visitor = /visitor=(\w+)/.exec(headers.cookie ?? "")?.[1] ?? (headers.authorization ? "a token" : "nobody");
    setTimeout(json, Math.random() * 20, [{ id: 1, text: `notes of ${visitor}.` }], 200, {
      "set-cookie": `seen=${visitor}; Path=/`,
    });
  });
  return { api, stranger };
}
