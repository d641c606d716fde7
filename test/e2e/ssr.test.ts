import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { nuxt, ROOT, startBuilt } from "../support/app";
import { newVisitor, openPage } from "../support/browser";
import { listen } from "../support/server";

const dir = join(ROOT, "test/fixtures/ssr");
const TITLE = "</script><b>x";
const echo = ({ headers, query, json }) =>
  query.has("redirect")
    ? json(undefined, 307, { location: query.get("redirect") })
    : json({ headers }, 200, { "set-cookie": "remote=1" });

const [api, partner, stranger] = await Promise.all([
  listen((request) => {
    const { path, json, headers } = request;
    if (path === "/notes") return [{ id: 1, text: "a note" }];
    if (path === "/empty") return [];
    if (path === "/broken") return json({ message: "down", stack: "at handler (api.js:1)", headers }, 500);
    if (path !== "/rich") return echo(request);
    const extra = JSON.parse('{ "__proto__": 1, "constructor": 2 }');
    return [{ id: "9007199254740993", title: TITLE, at: "2026-03-04", tags: ["a"], stock: { oslo: 2 }, extra }];
  }),
  listen(echo),
  listen(echo),
]);
let app;

beforeAll(async () => {
  await nuxt("build", dir);
  const env = {
    // A request from the browser would fail, and be seen.
    NUXT_PUBLIC_SHAPESTORE_ACTION_ENDPOINT: "/public-api",
    NUXT_SHAPESTORE_ACTION_SERVER_ENDPOINT: api.url,
    NUXT_SHAPESTORE_ACTION_SERVER_HEADERS: '{ "x-token": "run-time-secret" }',
    NUXT_SHAPESTORE_ACTION_FORWARD_COOKIES_TO: JSON.stringify([partner.url]),
  };
  app = await startBuilt(dir, env, ["--expose-gc"]);
});
beforeEach(() => void (api.requests.length = 0));
afterAll(() => Promise.all([app, api, partner, stranger].map((server) => server?.close())));

const visit = (path, visitor = "ada", headers = {}) =>
  fetch(app.url + path, { headers: { cookie: `visitor=${visitor}`, ...headers } });
const read = async (...args) => (await visit(...args)).text();
const main = (html) => /<main>(.*?)<\/main>/s.exec(html)?.[1];

/** Runs `job` for each number below `count`, 20 at a time. */
async function crowd(count, job) {
  const results = [];
  let next = 0;
  await Promise.all(
    Array.from({ length: 20 }, async () => {
      for (let index; (index = next++) < count;) results[index] = await job(index);
    }),
  );
  return results;
}

describe("each visitor has a scope", () => {
  const ownNotes = async (count, path) => {
    const pages = await crowd(count, async (index) => [
      ...new Set((await read(path(index), index)).match(/notes of \w+\./g)),
    ]);
    expect(pages).toEqual(pages.map((_, index) => [`notes of ${index}.`]));
  };

  it("on 200 pages, 20 at a time", () => ownNotes(200, () => "/mine"));
  it("in 200 calls of a Nitro route", () => ownNotes(200, () => "/api/route"));

  const places = ["helper", "middleware", "plugin", "prefetch", "unawaited"];
  it("after an await in a helper, middleware, a plugin and onServerPrefetch, all at once", () =>
    ownNotes(200, (index) => `/context?from=${places[index % places.length]}`));

  it.each(places)("and a load from %s is rendered, and not repeated in the browser", async (from) => {
    const { page, html, requests } = await openPage(`${app.url}/context?from=${from}`);
    expect([main(html), await page.textContent("main"), requests]).toEqual([
      "notes of nobody./context",
      "notes of nobody./context",
      [],
    ]);
  });

  it.each(["/cached", "/api/cached"])("but the cached %s has no visitor's data", async (path) => {
    for (const visitor of ["first", "second"])
      expect((await read(path, visitor)).match(/notes of \w+/)[0]).toBe("notes of nobody");
  });

  it("nor has a cached route whose middleware used a store", async () => {
    for (const visitor of ["first", "second"])
      expect(await read("/api/cached?middleware=1", visitor)).toBe("notes of nobody.");
  });

  it("which the page's head still finds", async () => {
    expect(await read("/head")).toContain("<title>notes of ada.</title>");
  });

  it("and start-up code has none, unless it makes one", async () => {
    const { startup } = await (await visit("/api/health")).json();
    expect(startup).toEqual([
      expect.stringMatching(/visitor: no request .* createStoreScope\(\)\.run\(\)/),
      "notes of nobody.",
    ]);
  });
});

describe("credentials on the server", () => {
  const visitorHeaders = { authorization: "Bearer visitor", "x-custom": "1" };
  async function probe(urls, extra = "") {
    const response = await visit(
      `/probe?${new URLSearchParams(urls.map((url) => ["url", url]))}${extra}`,
      "ada",
      visitorHeaders,
    );
    const replies = JSON.parse(decodeURIComponent(main(await response.text()).replaceAll("&#39;", "'")));
    const secrets = ({ headers = {} }) =>
      ["cookie", "authorization", "x-custom", "x-api-key", "x-token"].filter((name) => name in headers);
    return { replies, sent: replies.map(secrets), cookies: response.headers.getSetCookie() };
  }

  it("the app's own routes get the visitor's headers, and their cookies reach the browser and later calls", async () => {
    const { replies, sent, cookies } = await probe(["/api/echo?set=new", "/api/echo"]);
    expect(sent[0]).toEqual(["cookie", "authorization", "x-custom"]);
    expect(replies.map(({ headers }) => headers.cookie)).toEqual([
      "visitor=ada",
      "visitor=ada; session=new; theme=new",
    ]);
    expect(cookies).toEqual(["session=new; Path=/", "theme=new; Path=/"]);
  });

  it("another origin gets nothing, and sets no cookie", async () => {
    const { replies, sent, cookies } = await probe([stranger.url]);
    expect([replies[0].headers.host, sent, cookies]).toEqual([new URL(stranger.url).host, [[]], []]);
  });

  it("an origin in forwardCookiesTo gets the cookies alone", async () => {
    expect(await probe([partner.url])).toMatchObject({ sent: [["cookie"]], cookies: ["remote=1"] });
  });

  it("the server's endpoint gets serverHeaders alone", async () => {
    expect(await probe([api.url])).toMatchObject({ sent: [["x-api-key", "x-token"]], cookies: [] });
  });

  it("a redirect takes none of them to another origin", async () => {
    const { replies, sent } = await probe(
      [`${api.url}/`, `${partner.url}/`, "/api/echo"].map((url) => `${url}?redirect=${stranger.url}/`),
    );
    expect(replies.map(({ headers }) => headers.host)).toEqual(Array(3).fill(new URL(stranger.url).host));
    expect(sent).toEqual([[], [], []]);
  });

  it("a URL that starts with // is another origin, not one of the app's routes", async () => {
    const before = stranger.requests.length;
    const { replies } = await probe([stranger.url.replace("http:", "")]);
    // It goes out over TLS, which that server does not speak.
    expect([replies[0], stranger.requests.length]).toEqual([expect.stringMatching(/failed: (ERR_SSL|EPROTO)/), before]);
  });

  it("a header function uses Nuxt's composables, and a 401 is repeated with the renewed cookie", async () => {
    const pages = await crowd(20, async (index) => main(await read("/auth", `v${index}`)));
    expect(pages).toEqual(pages.map((_, index) => `welcome v${index}`));
  });

  it("server middleware configures the scope of its own request's route", async () => {
    for (const path of ["/api/remote?token=1", "/api/remote"]) await read(path);
    expect(api.requests.map(({ headers }) => headers.authorization)).toEqual(["ada", undefined]);
  });

  it("serverHeaders and serverEndpoint are in no page and no client file", async () => {
    const assets = readdirSync(join(dir, ".output/public"), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const texts = assets.map(({ parentPath, name }) => readFileSync(join(parentPath, name), "utf8"));
    for (const path of ["notes", "broken"]) texts.push(await read(`/remote?path=${path}`));
    expect(api.requests[0].headers).toMatchObject({ "x-api-key": "built-in-secret", "x-token": "run-time-secret" });
    expect(assets.length).toBeGreaterThan(3);
    expect(texts.filter((text) => /built-in-secret|run-time-secret/.test(text) || text.includes(api.url))).toEqual([]);
  });

  it("a route of the app's own times out, though Nitro ignores signals", async () => {
    expect((await probe(["/api/echo?hang=1"], "&timeout=50")).replies[0]).toContain("timed out after 50 ms");
  });

  it("a route of the app's own gets FormData, though Nitro gives it no boundary", async () => {
    expect((await probe(["/api/echo"], "&form=1")).replies[0].form).toEqual({ title: "Dune" });
  });
});

describe("hydration", () => {
  const shown = (page) => page.locator("p").allTextContents();

  it("shares one request between three components, and gives each its result", async () => {
    const { page, requests } = await openPage(`${app.url}/remote?path=notes`);
    expect([await shown(page), api.requests.length, requests]).toEqual([Array(3).fill("success 1 a note"), 1, []]);
  });

  it("does not ask again after an empty reply", async () => {
    const { page, requests } = await openPage(`${app.url}/remote?path=empty`);
    expect([await shown(page), api.requests.length, requests]).toEqual([Array(3).fill("success 0 "), 1, []]);
  });

  it("renders an error, with no stack or request header", async () => {
    const { page, html, requests } = await openPage(`${app.url}/remote?path=broken`);
    const message = "[shapestore] visitor.remote: GET /broken answered 500 Internal Server Error.";
    expect([await shown(page), api.requests.length, requests]).toEqual([Array(3).fill(`${message} 500`), 1, []]);
    expect(html).not.toMatch(/api\.js|\.mjs:|x-api-key|user-agent/);
    expect(app.output()).toContain(message);
  });

  it("does not swallow a refresh in onMounted", async () => {
    const { page, requests } = await openPage(`${app.url}/refresh`);
    await page.getByText("refreshed").waitFor();
    expect(requests).toEqual(["GET /api/mine"]);
  });

  it("ends on the server's row when page loads cancel each other", async () => {
    const { page, requests } = await openPage(`${app.url}/cancel`);
    expect([await page.textContent("main"), requests]).toEqual(["success a note", []]);
  });

  it("gives the error page what a plugin loaded before it threw", async () => {
    const { problems, requests, html } = await openPage(`${app.url}/context?from=plugin&fail=1`);
    expect([html.includes("notes of nobody."), requests]).toEqual([true, []]);
    expect(problems.splice(0).filter((text) => !/503|NUXT_E1005/.test(text))).toEqual([]);
  });

  it("replays a prerendered load on its own page, and not on a live one", async () => {
    const visitor = await newVisitor();
    await visitor.addCookies([{ name: "visitor", value: "ada", url: app.url }]);
    const { page, requests } = await openPage(`${app.url}/context`, visitor);
    for (const [path, text] of [
      ["/prerendered", "notes of nobody."],
      ["/mine", "notes of ada."],
    ]) {
      await page.evaluate(`useNuxtApp().$router.push("${path}")`);
      await expect.poll(() => page.textContent("main"), { timeout: 30_000 }).toBe(text);
    }
    expect(requests).toEqual(["GET /api/mine"]);
  });

  it("keeps dates, maps, sets, bigints and odd keys, and text as text", async () => {
    const { page } = await openPage(`${app.url}/rich`);
    const row = await page.evaluate(
      "({ ...row, tags: row.tags instanceof Set && [...row.tags], stock: row.stock.get('oslo'), extra: Object.entries(row.extra).sort() })",
    );
    const extra = [
      ["__proto__", 1],
      ["constructor", 2],
    ];
    expect(row).toEqual({
      id: 9007199254740993n,
      title: TITLE,
      at: new Date("2026-03-04"),
      tags: ["a"],
      stock: 2,
      extra,
    });
    expect([await page.textContent("main"), await page.locator("b").count()]).toEqual([TITLE, 0]);
  });

  it("gives its state to a store that is first used later, by a component that hydrates lazily", async () => {
    const { page, requests } = await openPage(`${app.url}/late`);
    expect(await page.evaluate("Object.keys(__harlemState)")).toEqual(["visitor"]);
    await page.click("p");
    await page.waitForFunction("!__harlemState.visitor");
    expect([await shown(page), requests]).toEqual([["success 1 a note"], []]);
  });

  it("works under a Content-Security-Policy without unsafe-eval", async () => {
    const visitor = await newVisitor();
    await visitor.route(`${app.url}/context*`, async (route) => {
      const response = await route.fetch();
      await route.fulfill({
        response,
        headers: { ...response.headers(), "content-security-policy": "script-src 'self' 'unsafe-inline'" },
      });
    });
    await visitor.addCookies([{ name: "visitor", value: "ada", url: app.url }]);
    // Playwright's own waiting uses eval, so this test asks the page once per poll.
    const page = await visitor.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    await page.goto(`${app.url}/context`);
    await expect.poll(() => page.evaluate("window.useNuxtApp?.().isHydrating"), { timeout: 30_000 }).toBe(false);
    await page.evaluate("useNuxtApp().$router.push('/mine')");
    await expect.poll(() => page.textContent("main"), { timeout: 30_000 }).toBe("notes of ada.");

    const tryEval =
      "new Promise((resolve) => setTimeout(() => { try { resolve(eval('1')) } catch (error) { resolve(error.name) } }))";
    expect([await page.evaluate(tryEval), errors]).toEqual(["EvalError", []]);
  });
});

it("stops a page that loads its own URL, and names the endpoint", async () => {
  expect(main(await read("/itself"))).toMatch(/the reply is HTML[^]*the endpoint/);
  expect(app.output()).toMatch(/GET \/itself failed: the app is asking itself in a loop.*action\.endpoint/);
});

it("reports upload progress in the browser", async () => {
  const { page } = await openPage(`${app.url}/upload`);
  await page.click("button");
  await expect.poll(() => page.textContent("output"), { timeout: 30_000 }).toBe("1 200000");
});

it(
  "leaves no timer, and a flat heap, after 10,000 pages that poll, debounce and subscribe",
  { timeout: 400_000 },
  async () => {
    const after = async (count) => {
      const pages = await crowd(count, async () => main(await read("/busy")));
      expect(new Set(pages)).toEqual(new Set(["1 rows"]));
      return (await visit("/api/health")).json();
    };
    const { timers } = await (await visit("/api/health")).json();
    const [early, late] = [await after(1000), await after(9000)];
    expect(late.timers).toBeLessThanOrEqual(timers);
    expect(late.heap - early.heap).toBeLessThan(5 * 1024 * 1024);
  },
);
