import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { nuxt, ROOT, type RunningApp, startServer } from "./app";
import { openPage } from "./browser";
import { FAILURES, ODD_ROWS, startVaultApi } from "./vault-api";

export const VAULT = join(ROOT, "test/fixtures/vault");

/** Builds the fixture into a folder of its own, so that builds can run side by side. */
export async function buildVault(name: string, env: Record<string, string>) {
  await nuxt("build", VAULT, { ...env, VAULT_OUTPUT: `.output/${name}` });
  return join(VAULT, ".output", name, "build");
}

export interface Deployment {
  /** Builds the fixture with this environment, and returns the folder that has `server` and `public`. */
  build(env: Record<string, string>): Promise<string>;
  /** The program that serves that folder. It is Node, unless this names another. */
  command?: string;
  /** That program's arguments. */
  args?: string[];
  /** For a program that must end its own child processes. */
  stopSignal?: NodeJS.Signals;
  streams?: boolean;
  /** A function serves no files, so no page hydrates. */
  isFunction?: boolean;
  /** h3 2 keeps an escaped "?" in a path, where h3 1 ends the path. */
  h3?: 1 | 2;
}

const SHARED_RULES = ["swr", "isr", "cache", "headers-only", "public", "cdn"];
const COOKIES = "sid=mark-cookie-5d1e0b; token=mark-token-c48a77";

export const main = (html: string) => /<main>(.*?)<\/main>/s.exec(html)?.[1];
const notesIn = (text: string) => [...new Set(text.match(/notes of [\w ]+\./g))];

/** Asks for `count` pages, 20 at a time, each as another visitor. */
export async function visitInParallel(app: RunningApp, count: number, path: (index: number) => string) {
  const pages: { status: number; notes: string[] }[] = [];
  let next = 0;
  async function work() {
    for (let index; (index = next++) < count;) {
      const response = await fetch(`${app.url}${path(index)}&visitor=${index}`, {
        headers: { cookie: `visitor=${index}`, accept: "text/html" },
      });
      pages[index] = { status: response.status, notes: notesIn(await response.text()) };
    }
  }
  await Promise.all(Array.from({ length: 20 }, work));
  return pages;
}

/** Where a store is found without any help from the runtime, and where it takes AsyncLocalStorage. */
export const PLACES_AT_ONCE = ["load", "unawaited", "prefetch", "composable", "middleware-at-once"];
export const PLACES_AFTER_AWAIT = ["setup", "helper", "plugin", "middleware", "middleware-helper"];

/** What must hold for secrets and visitors in every deployment. Returns a way to start the build once more. */
export function testVault(deployment: Deployment) {
  const { build, command = process.execPath, args = ["server/index.mjs"], streams, isFunction, h3 = 1 } = deployment;
  let api, stranger, output: string, app: RunningApp, proxied: RunningApp;
  const start = (env = {}, nodeArgs: string[] = []) =>
    startServer(command, () => [...nodeArgs, ...args], output, env, deployment.stopSignal);

  beforeAll(async () => {
    ({ api, stranger } = await startVaultApi());
    output = await build({ VAULT_API: api.url });
    // The second has no private endpoint, so its stores go through the proxy rule.
    [app, proxied] = await Promise.all([start(), start({ NUXT_SHAPESTORE_ACTION_SERVER_ENDPOINT: "" })]);
  });
  afterAll(() => Promise.all([app, proxied, api, stranger].map((server) => server?.close())));

  async function visit(path: string, { server = app, visitor = "ada", ...init } = {}) {
    const headers = {
      cookie: `visitor=${visitor}; ${COOKIES}`,
      accept: "text/html",
      "content-type": "application/json",
    };
    const response = await fetch(server.url + path, { headers, ...init });
    const text = await response.text();
    return {
      text,
      status: response.status,
      cookies: response.headers.getSetCookie(),
      all: `${response.statusText} ${[...response.headers]} ${text}`,
    };
  }
  async function call(calls: unknown[], server = app) {
    const { text, cookies } = await visit("/api/calls", { server, method: "POST", body: JSON.stringify(calls) });
    return { results: JSON.parse(text), cookies };
  }
  async function shownError(kind: string, server = app) {
    return JSON.parse(decodeURIComponent(main((await visit(`/live/failure/${kind}`, { server })).text)!));
  }

  describe("secrets", () => {
    it("are in no page, payload, island, cache entry, built file or request to another origin", async () => {
      const texts = new Map<string, string>();
      for (const [name, server] of Object.entries({ direct: app, proxied })) {
        const read = async (path: string) => {
          const { all } = await visit(path, { server });
          texts.set(`${name} ${path}`, all);
          return all;
        };
        for (const kind of Object.keys(FAILURES)) {
          const paths = ["live", "swr", "isr", "cache", "headers-only"].flatMap((rule) => [
            `/${rule}/failure/${kind}`,
            `/${rule}/thrown/${kind}`,
            ...(["swr", "isr"].includes(rule) ? [`/${rule}/failure/${kind}/_payload.json`] : []),
          ]);
          await Promise.all(
            [...paths, `/api/failure?kind=${kind}`, `/api/failure?kind=${kind}&rethrow=1&token=1`].map(read),
          );
          const [, key] = /"(VaultIsland_[\w-]+)"/.exec(await read(`/live/island?kind=${kind}`))!;
          expect(await read(`/__nuxt_island/${key}.json?props=${JSON.stringify({ kind, rule: "live" })}`)).toContain(
            "vault.fail",
          );
        }
        for (const path of ["/live/echo", "/swr/echo", "/swr/mine", "/api/cached-function"]) await read(path);
        expect(await read("/api/cache-entries")).toMatch(
          /Field required[^]*notes of nobody|notes of nobody[^]*Field required/,
        );
      }
      const files = readdirSync(join(output, "public"), { recursive: true, withFileTypes: true }).filter((entry) =>
        entry.isFile(),
      );
      for (const { parentPath, name } of files)
        texts.set(join(parentPath, name), readFileSync(join(parentPath, name), "utf8"));
      for (const [index, { url, headers }] of stranger.requests.entries())
        texts.set(`stranger ${index}`, url + JSON.stringify(headers));

      // The marks did go where they belong, and there was something to search.
      const sent = JSON.stringify(api.requests.map(({ headers }) => headers));
      for (const mark of ["mark-key", "mark-internal", "mark-cookie", "Bearer mark-token"])
        expect(sent).toContain(mark);
      expect([stranger.requests.length > 20, files.filter(({ name }) => name.endsWith(".html")).length]).toEqual([
        true,
        4,
      ]);

      const marks = new RegExp(
        `.{0,60}(?:mark[-_](?:key|internal|cookie|token|sql|path)|(?::|%3A)${new URL(api.url).port}\\b).{0,30}`,
        "i",
      );
      expect(
        [...texts].flatMap(([place, text]) => marks.exec(text)?.map((found) => `${place}: ${found}`) ?? []),
      ).toEqual([]);
    });

    it("leave the rest of a 4xx body", async () => {
      const { status, data } = await shownError("validation");
      expect([status, data.detail[0]]).toMatchObject([
        422,
        {
          loc: ["body", "title"],
          msg: "Field required",
          url: "[hidden]/fail/validation",
          input: { "x-api-key": "[hidden]" },
        },
      ]);
    });

    it("leave a 5xx body its plain message, and a debug page nothing", async () => {
      expect([await shownError("outage"), await shownError("debug-page")]).toEqual([
        { status: 503, data: { message: "Back at noon" } },
        { status: 500 },
      ]);
    });
  });

  describe("a reply that others may get too", () => {
    const anonymous = { notes: ["notes of nobody."], cookies: [] };
    const seen = async (path: string, options?: object) => {
      const { text, cookies } = await visit(path, options);
      return { notes: notesIn(text), cookies };
    };

    it.each(SHARED_RULES)("is rendered as nobody under the rule %s, with its islands and payload", async (rule) => {
      const payloads = ["swr", "isr"].includes(rule) ? ["mine/_payload.json"] : [];
      for (const page of ["mine", "island"]) expect(await seen(`/${rule}/${page}`), page).toEqual(anonymous);
      // As a whole word, since the random id of a build can hold these letters.
      for (const page of payloads) expect((await visit(`/${rule}/${page}`)).all).not.toMatch(/\bada\b|seen=/);
    });

    it.each(["isr", "headers-only"])("has an error page that is rendered as nobody under the rule %s", async (rule) => {
      for (const page of ["thrown/outage", "no/such/page"])
        expect(await seen(`/${rule}/${page}`), page).toEqual(anonymous);
    });

    it.each(["isr/mine", "headers-only", "cached-handler"])(
      "is anonymous in the route %s, whatever middleware has configured",
      async (route) => {
        expect(await seen(`/api/${route}?token=1`)).toEqual(anonymous);
      },
    );

    it("is anonymous inside a cached function, which leaves its caller's scope alone", async () => {
      for (const visitor of ["first", "second"]) {
        expect(JSON.parse((await visit("/api/cached-function?token=1", { visitor })).text)).toEqual({
          cached: ["notes of nobody.", "notes of nobody."],
          own: `notes of ${visitor}.`,
        });
      }
    });

    it("gets no cookie from server middleware, and says so", async () => {
      expect(await seen("/isr/mine?renew=server")).toEqual(anonymous);
      await expect.poll(app.output).toContain('/isr/mine: the cookie "visitor" cannot reach the browser');
    });

    it("knows the headers that its cache varies by", async () => {
      for (const visitor of ["first", "second"]) {
        expect((await seen("/api/per-visitor", { visitor })).notes).toEqual([`notes of ${visitor}.`]);
      }
    });

    it("is not assumed for a private page, its error page, or a write", async () => {
      const replies = [
        await seen("/private/mine"),
        await seen("/live/no/such/page"),
        await seen("/api/isr/mine", { method: "POST" }),
      ];
      expect(replies.map(({ notes }) => notes)).toEqual(Array(3).fill(["notes of ada."]));
    });

    it("cannot be made to fail by a visitor who claims a loop", async () => {
      const headers = { "x-shapestore-chain": "GET:/backend/mine" };
      expect(await seen("/isr/mine?claim", { server: proxied, headers })).toEqual(anonymous);
    });
  });

  describe("parallel visitors", () => {
    const places = [...PLACES_AT_ONCE, ...PLACES_AFTER_AWAIT];
    it.each([
      ["pages that write after one shared promise", (index) => `/live/context?from=${places[index % places.length]}`],
      ["islands", () => "/live/island?"],
      ["a route with a store from shared/", () => "/api/mine?"],
    ])("each get their own data in %s", async (_, path) => {
      const pages = await visitInParallel(app, 100, path);
      expect(pages).toEqual(pages.map((_, index) => ({ status: 200, notes: [`notes of ${index}.`] })));
    });

    it("each get their own data in an island that their browser asks for", async () => {
      const [, key] = /"(VaultIsland_[\w-]+)"/.exec((await visit("/live/island")).text)!;
      // The key is a hash of the query, so the "#" keeps any more out of that.
      const pages = await visitInParallel(app, 40, () => `/__nuxt_island/${key}.json?props={"rule":"live"}#`);
      expect(pages).toEqual(pages.map((_, index) => ({ status: 200, notes: [`notes of ${index}.`] })));
    });
  });

  describe("a proxy rule", () => {
    it("follows a redirect on the API's origin with serverHeaders, and to another without them or its cookies", async () => {
      expect((await shownError("redirect-home", proxied)).data.detail[0].input["x-api-key"]).toBe("[hidden]");
      const before = stranger.requests.length;
      const { results, cookies } = await call([["fail", { params: { kind: "redirect-twice" } }]], proxied);
      expect([results, cookies]).toEqual([[expect.stringContaining("answered 404")], []]);
      expect(
        stranger.requests.slice(before).map(({ url, headers }) => [url, headers["x-api-key"], headers.cookie]),
      ).toEqual([["/landed", undefined, undefined]]);
    });

    it.each(["C#", "why?", "a\\b", "a/b", "50%", "%23", "a b", "tab\t", "é#&+", "#?/"])(
      "reaches the row with the id %j, from the server and from a browser",
      async (id) => {
        const url = `/tags/${encodeURIComponent(id)}/posts/3?force=a%23b`;
        const { results } = await call([["removePost", { params: { id }, query: { force: "a#b" } }]], proxied);
        const direct = await visit(`/backend${url}`, { method: "DELETE" });
        const segments = ({ url }) => url.split(/[/?#]/).map(decodeURIComponent);
        expect([results[0], JSON.parse(direct.text)].map(segments)).toEqual([segments({ url }), segments({ url })]);
      },
    );

    it("lets no restored path leave the rule's target", async () => {
      const before = api.requests.length;
      const { status } = await visit("/v1/a%3F/..%2F..%2Fadmin");
      // h3 2 refuses it by an error, whose page loads the visitor's notes.
      expect([status, api.requests.slice(before).map(({ url }) => url)]).toEqual([400, h3 === 2 ? ["/mine"] : []]);
    });
  });

  describe("a cookie that the API renews", () => {
    it("reaches the browser from an island", async ({ skip }) => {
      skip(!!streams, "the response may have begun");
      expect((await visit("/live/island")).cookies).toEqual(["seen=ada; Path=/"]);
    });

    it.each(["plugin", "server"])("reaches the browser, the page and its islands from a %s", async (place) => {
      for (const page of ["mine", "island"]) {
        const { text, cookies } = await visit(`/live/${page}?renew=${place}`);
        expect([main(text), cookies[0]]).toEqual(["notes of renewed.", "visitor=renewed; Path=/"]);
      }
    });

    it(
      streams ? "is named in a warning once the response has begun" : "reaches the browser from a late component",
      async () => {
        const { text, cookies } = await visit("/live/slow");
        expect([main(text), cookies]).toEqual(["notes of ada.", streams ? [] : ["seen=ada; Path=/"]]);
        const warning = /\/live\/slow: the cookie "seen" cannot reach the browser: the response has begun/;
        await expect.poll(() => warning.test(app.output())).toBe(!!streams);
      },
    );

    const PAST = "Expires=Thu, 01 Jan 1970 00:00:00 GMT";
    it.each([
      ["Max-Age goes before a past Expires", [`visitor=new; ${PAST}; Max-Age=60; Path=/`], ["new"]],
      ["Max-Age goes before a future Expires", ["visitor=new; Max-Age=0; Expires=Fri, 01 Jan 2100 00:00:00 GMT"], []],
      ["the last Max-Age counts", ["visitor=new; Max-Age=0; max-age = 060"], ["new"]],
      ["an invalid Max-Age or Expires is ignored", ["visitor=new; Max-Age=-x; Expires=0"], ["new"]],
      ["a past Expires clears it", [`visitor=; ${PAST}; Path=/`], []],
      ["clearing it at another path keeps it", ["visitor=; Max-Age=0; Path=/old"], ["ada"]],
      ["clearing it for another domain keeps it", ["visitor=; Max-Age=0; Path=/; Domain=example.com"], ["ada"]],
      [
        "a new one outlasts the clearing of an old path",
        ["visitor=new; Path=/", `visitor=; ${PAST}; Path=/api`],
        ["new"],
      ],
      ["one for another path is not sent", ["visitor=new; Path=/cook"], ["ada"]],
      ["the longer path goes first", ["visitor=new; Path=/cookies"], ["new", "ada"]],
    ])("is kept for later calls as a browser would: %s", async (_, set, values) => {
      const { results, cookies } = await call([
        ["renew", { query: { set } }],
        ["cookies", { params: { path: "x" } }],
      ]);
      expect([[...results[1].cookie.matchAll(/visitor=(\w*)/g)].map(([, value]) => value), cookies]).toEqual([
        values,
        set,
      ]);
    });
  });

  it.runIf(h3 === 2)("gives a write to its own row, though the id has a question mark", async () => {
    const { text } = await visit("/api/tags/why%3F/posts/3", { method: "DELETE" });
    expect(JSON.parse(text)).toEqual({ deletedPostOf: "why%3F" });
  });

  it.runIf(h3 === 1)("refuses a write to one of the app's routes that h3 would give to another row", async () => {
    const remove = (id: string) => visit(`/api/tags/${encodeURIComponent(id)}/posts/3`, { method: "DELETE" });
    expect([JSON.parse((await remove("C#")).text), (await remove("why?")).status]).toEqual([
      { deletedPostOf: "C#" },
      400,
    ]);
    await expect.poll(app.output).toContain('DELETE /api/tags/why%3F/posts/3: h3 would end this path at its "?"');
  });

  it("lets a write to one of the app's routes read the same URL", async () => {
    expect((await call([["addToCart", {}]], proxied)).results).toEqual([{ added: ["tea"] }]);
  });

  it.each(["before-headers", "in-body"])("repeats a read whose connection is lost %s", async (kind) => {
    expect((await call([["flaky", { params: { kind } }]])).results).toEqual([{ url: `/flaky/${kind}` }]);
  });

  describe("a resource on the app's own routes", () => {
    const trip = `${Date.parse("2027-03-04T05:06:07Z")} bigint 9007199254740993`;

    it("is rendered with its dates and bigints, and text as text", async () => {
      expect(main((await visit("/live/trips")).text)!.split(`&lt;/script&gt;&lt;b&gt;Été ${trip}`)).toHaveLength(3);
    });

    it.skipIf(isFunction)("hydrates without a request, and takes an upload from the browser", async () => {
      const { page, requests } = await openPage(`${app.url}/live/trips`);
      await page.waitForFunction("window.trips");
      expect([await page.locator("p").allInnerTexts(), requests]).toEqual([
        Array(2).fill(`</script><b>Été ${trip}`),
        [],
      ]);
      const body = '{ title: "A", leftAt: new Date(5), metres: 2n ** 60n, photo: new File(["picture"], "a.png") }';
      const created = await page.evaluate(`trips.action.create({ body: ${body} })`);
      expect(created).toEqual({ id: 99, title: "A picture", leftAt: new Date(5), metres: 2n ** 60n + 1n });
    });

    it("takes an upload from the server", async () => {
      expect((await visit("/api/upload")).text).toBe("Sent picture");
    });

    it("answers a bad request with a 4xx, and with messages for a form", async () => {
      const headers = { "content-type": "application/json", accept: "application/json" };
      const post = (body: string) => visit("/api/trips", { method: "POST", headers, body });
      const replies = [await post("{"), await post(" ".repeat(5000)), await visit("/api/trips?count=x", { headers })];
      expect(replies.map(({ status }) => status)).toEqual([400, 413, 422]);
      const { text } = await post('{ "title": "A", "metres": "1" }');
      expect(JSON.parse(text).data.errors).toEqual([{ path: ["left_at"], message: "This field is required." }]);
    });
  });

  it.skipIf(isFunction).each(["live", "prerender"])(
    "hydrates keys that Vue and Nuxt use themselves, on a %s page",
    async (rule) => {
      const { page, requests } = await openPage(`${app.url}/${rule}/odd`);
      await page.waitForFunction("window.rows");
      expect([await page.evaluate("[rows, count]"), requests]).toEqual([[ODD_ROWS, 1], []]);
    },
  );

  return start;
}
