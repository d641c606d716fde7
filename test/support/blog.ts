import { EventEmitter, once } from "node:events";
import { createResource, shape } from "nuxt-shapestore/runtime";
import { ofetch } from "ofetch";
import { type Received, serve } from "./server";

// A blog's API, for races: light lists, slugs that can change, and requests that wait until a test moves them on.

export const PAGE_SIZE = 2;

export const postShape = shape((f) => ({
  slug: f.string().meta({ identifier: true }),
  /** Tells posts apart for the tests, whatever their slug is. */
  serial: f.number(),
  revision: f.number().meta({ readonly: true }),
  title: f.string(),
  status: f.enum(["draft", "live"]),
  author: f.object({ name: f.string(), email: f.string().optional() }),
  labels: f.array(f.string()).default([]),
  seo: f.object({ summary: f.string() }).optional(),
}));

const listShape = shape((f) => ({
  slug: f.string().meta({ identifier: true }),
  serial: f.number(),
  revision: f.number(),
  title: f.string(),
  status: f.enum(["draft", "live"]),
  author: f.object({ name: f.string() }),
}));

export interface Post {
  blog: string;
  slug: string;
  serial: number;
  revision: number;
  title: string;
  status: string;
  author: { name: string; email?: string };
  labels: string[];
  seo?: { summary: string };
  /** The shape lacks it. */
  note?: string;
}

/** What the API does, and what the resource is told of it. */
export interface BlogOptions {
  listShape?: boolean;
  optimistic?: boolean;
  matches?: boolean;
  version?: boolean;
  staleTime?: boolean;
  /** Both blogs use the same slugs. */
  perParent?: boolean;
  put?: boolean;
  paged?: boolean;
  newestFirst?: boolean;
  /** Writes are answered with a list's row. */
  lightReplies?: boolean;
  /** A create is answered with its slug alone. */
  bareCreates?: boolean;
}

export const postResource = (options: BlogOptions) =>
  createResource({
    name: "posts",
    url: "/blogs/:blog/posts",
    shape: postShape,
    listShape: (options.listShape ? listShape : undefined) as typeof listShape,
    optimistic: options.optimistic,
    matches: options.matches ? (row, query) => !query.status || row.status === query.status : undefined,
    version: options.version ? "revision" : undefined,
    staleTime: options.staleTime ? 60_000 : 0,
    perParent: options.perParent,
    routes: { update: { method: options.put ? "PUT" : "PATCH" } },
    unwrap: { list: "rows" },
    paging: options.paged ? { kind: "page", size: PAGE_SIZE, total: "total" } : undefined,
  });

export const lightPost = ({ slug, serial, revision, title, status, author }: Omit<Post, "blog" | "labels">) => ({
  slug,
  serial,
  revision,
  title,
  status,
  author: { name: author.name },
});

export const wholePost = ({ blog: _blog, note: _note, ...post }: Post) => post;

/** A request that waits for the test. */
export interface OpenRequest {
  request: Received;
  /** As `"GET /blogs/a/posts?page=1"`. */
  line: string;
  blog: string;
  slug?: string;
  /** It is the read that a write makes for itself. */
  isPartOfWrite: boolean;
  applied: boolean;
  /** Does the work now, and keeps the reply for later. */
  apply(): void;
  /** Does the work, unless it is done, and replies. */
  answer(): Promise<void>;
  /** Replies with an error, whether the work is done or not. */
  fail(status: number): Promise<void>;
}

/** A request as the client has sent it. */
interface Sent {
  init: RequestInit;
  replied: Promise<unknown>;
}

type Reply = [body: unknown, status: number];

/** The posts, and what requests do to them. */
export function createBlogs(options: BlogOptions) {
  const posts: Post[] = [];
  const counts = new Map<string, number>();
  const find = (blog: string, slug?: string) => posts.find((post) => post.blog === blog && post.slug === slug);
  const written = (post: Post) => (options.lightReplies ? lightPost(post) : { ...wholePost(post), note: post.note });

  function add(blog: string, fields: Partial<Post> & { serial: number }) {
    const { serial } = fields;
    const count = (counts.get(blog) ?? 0) + 1;
    counts.set(blog, count);
    const post: Post = {
      blog,
      slug: options.perParent ? `p${count}` : `${blog}${count}`,
      revision: 1,
      title: `Title ${serial}`,
      status: serial % 3 ? "live" : "draft",
      author: { name: `Author ${serial}`, email: `author${serial}@example.com` },
      labels: [`first ${serial}`],
      seo: { summary: `Summary ${serial}` },
      note: `Note ${serial}`,
      ...fields,
    };
    posts.push(post);
    return post;
  }

  function edit(post: Post, fields: Partial<Post>) {
    Object.assign(post, fields, { revision: post.revision + 1 });
  }

  function remove(post: Post) {
    posts.splice(posts.indexOf(post), 1);
  }

  function select(blog: string, status?: string | null) {
    const found = posts.filter((post) => post.blog === blog && (!status || post.status === status));
    return options.newestFirst ? found.reverse() : found;
  }

  function list(blog: string, query: URLSearchParams): Reply {
    const found = select(blog, query.get("status"));
    const end = Number(query.get("page")) * PAGE_SIZE;
    const rows = options.paged ? found.slice(end - PAGE_SIZE, end) : found;
    return [{ rows: rows.map(lightPost), total: found.length }, 200];
  }

  function update(post: Post, { method, body }: Received): Reply {
    const fields = body as Partial<Post>;
    if ((find(post.blog, fields.slug) ?? post) !== post) return [{ message: "The slug is taken" }, 422];
    const erased = method === "PUT" ? { labels: [], seo: undefined, note: undefined } : {};
    edit(post, { ...erased, ...fields });
    return [written(post), 200];
  }

  function work(request: Received, blog: string, slug?: string): Reply {
    const { method, query, body } = request;
    if (!slug && method === "GET") return list(blog, query);
    if (!slug) {
      const created = add(blog, body as Post);
      return [options.bareCreates ? { slug: created.slug } : written(created), 201];
    }
    const post = find(blog, slug);
    if (!post) return [{ message: "Not found" }, 404];
    if (method === "GET") return [{ ...wholePost(post), note: post.note }, 200];
    if (method !== "DELETE") return update(post, request);
    remove(post);
    return [undefined, 204];
  }

  return { posts, find, add, edit, remove, select, work };
}

export type Blogs = ReturnType<typeof createBlogs>;

/**
 * Serves blogs on loopback. Its `fetch` is the real one, and counts what it sends, so that `settle` knows when all has
 * arrived. Nothing here polls or races, so the same moves always give the same order of events.
 */
export async function blogServer() {
  const arrivals = new EventEmitter();
  const received = new Map<number, Received>();
  const sent: Sent[] = [];
  const open: OpenRequest[] = [];
  const signals = new WeakMap<OpenRequest, AbortSignal>();
  let taken = 0;
  let blogs = createBlogs({});

  const server = await serve((request) => {
    received.set(Number(request.headers["x-request"]), request);
    arrivals.emit("request");
  });

  async function exchange(url: string, init: RequestInit, number: number) {
    const headers = new Headers(init.headers);
    headers.set("x-request", String(number));
    // A cancelled request still arrives, or chance would decide whether it does.
    const response = await fetch(url, { ...init, headers, signal: undefined });
    return new Response((await response.text()) || null, response);
  }

  function countedFetch(url: unknown, init: RequestInit = {}) {
    const replied = exchange(String(url), init, sent.length);
    sent.push({ init, replied });
    return replied;
  }

  function hold(request: Received, { init, replied }: Sent): OpenRequest {
    const [, , blog = "", , slug] = request.path.split("/");
    let reply: Reply | undefined;
    async function send(...[body, status]: Reply) {
      open.splice(open.indexOf(held), 1);
      request.json(body, status);
      await replied;
    }
    const held: OpenRequest = {
      request,
      line: `${request.method} ${request.url}`,
      blog,
      slug,
      isPartOfWrite: init.cache === "no-store",
      applied: false,
      apply() {
        reply ??= structuredClone(blogs.work(request, blog, slug));
        held.applied = true;
      },
      answer() {
        held.apply();
        return send(...reply!);
      },
      fail: (status) => send({}, status),
    };
    signals.set(held, init.signal!);
    return held;
  }

  /** Resolves when the client has done all that it can, and each request that it waits for is in `open`. */
  async function settle() {
    do {
      for (; taken < sent.length; taken++) {
        while (!received.has(taken)) await once(arrivals, "request");
        open.push(hold(received.get(taken)!, sent[taken]!));
      }
      for (const cancelled of open.filter((held) => signals.get(held)!.aborted)) await cancelled.fail(499);
      await new Promise(setImmediate);
      await new Promise(setImmediate);
    } while (taken < sent.length || open.some((held) => signals.get(held)!.aborted));
  }

  /** Starts over, with these many posts in the blogs `a` and `b`. */
  function reset(options: BlogOptions, inA = 3, inB = 2) {
    blogs = createBlogs(options);
    server.requests.length = 0;
    for (let serial = 1; serial <= inA + inB; serial++) blogs.add(serial <= inA ? "a" : "b", { serial });
    return blogs;
  }

  const action = { endpoint: server.url, fetch: ofetch.create({}, { fetch: countedFetch }) };
  return { action, open, settle, reset };
}

export type BlogServer = Awaited<ReturnType<typeof blogServer>>;
