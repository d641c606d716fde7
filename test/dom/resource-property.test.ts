import { isDeepStrictEqual } from "node:util";
import * as fc from "fast-check";
import { createStoreScope, useResourceItem, useResourceList, useStoreForm } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { computed, reactive, ref, watch } from "vue";
import {
  type BlogOptions,
  type BlogServer,
  blogServer,
  lightPost,
  type OpenRequest,
  PAGE_SIZE,
  type Post,
  postResource,
  wholePost,
} from "../support/blog";
import { takeLogs } from "../support/console";
import { fakeClock, onScreen } from "../support/screen";

// For a longer search: PROPERTY_SEED=7 PROPERTY_RUNS=2000 vitest run --project dom resource-property
const seed = Number(process.env.PROPERTY_SEED ?? 1);
const numRuns = Number(process.env.PROPERTY_RUNS ?? 40);

// What no client can decide is left out, and nothing else:
// - Another client renames no post, and no rename's reply is lost: either looks like a delete and a create.
// - Another client does not edit a post between the read that a PUT makes and that PUT.
// - A form may save over a label that it was never told of: another client's, or one whose reply was lost.
// - A rename names its new slug in its body, and asks for none that another post has or had.
// - No create takes ten seconds, after which the rows that may be its echo are shown.

const WEIGHTS = {
  visitor: { filter: 2, blog: 1, page: 2, refresh: 2, open: 3, reload: 1, wait: 1 },
  writes: { create: 3, title: 1, status: 2, summary: 1, rename: 2, delete: 1, label: 2, type: 1, submit: 3 },
  server: { apply: 7, answer: 10, drain: 1, refuse: 1 },
  // After one of these, the store need only equal the server once it is refreshed.
  unseen: { overtake: 2, otherEdit: 2, otherCreate: 1, otherDelete: 1, lose: 1, refuseRead: 1 },
};
type Move = { [Group in keyof typeof WEIGHTS]: keyof (typeof WEIGHTS)[Group] }[keyof typeof WEIGHTS];
type Step = [move: Move, pick: number];
type Paging = "none" | "loadMore" | "numbered";

/** Each run leaves out some kinds of moves, so that the others meet more often. */
function stepsOf(weights: Partial<Record<Move, number>>) {
  const moves = Object.entries(weights).flatMap(([move, weight]) => Array<Move>(weight).fill(move as Move));
  const steps = fc.array(fc.tuple(fc.constantFrom(...moves), fc.nat(59)), { maxLength: 100, size: "max" });
  const leftOut = fc.subarray(Object.keys(weights).filter((move) => move !== "answer"));
  return fc.tuple(steps, leftOut).map(([all, names]) => all.filter(([move]) => !names.includes(move)));
}

const alone = { ...WEIGHTS.visitor, ...WEIGHTS.writes, ...WEIGHTS.server };
const anySteps = fc.oneof(stepsOf(alone), stepsOf({ ...alone, ...WEIGHTS.unseen }));
const anyOptions = fc.record({
  listShape: fc.boolean(),
  matches: fc.boolean(),
  version: fc.boolean(),
  staleTime: fc.boolean(),
  perParent: fc.boolean(),
  put: fc.boolean(),
  newestFirst: fc.boolean(),
  lightReplies: fc.boolean(),
  bareCreates: fc.boolean(),
});

const STATUSES = [undefined, "live", "draft"];
const choose = <Item>(items: readonly Item[], pick: number) => items[pick % items.length];

/** Keeps an item in a list for as long as a call runs. */
function during<Item>(list: Item[], item: Item, call: Promise<unknown>) {
  list.push(item);
  return call.finally(() => list.splice(list.indexOf(item), 1));
}

/** Two lists, two opened posts, and a form for the first of those. */
function showPage(scope: ReturnType<typeof createStoreScope>, options: BlogOptions, paging: Paging) {
  const posts = postResource(options);
  function useList(status?: string) {
    const input = reactive({ blog: "a", status, page: paging === "numbered" ? 1 : undefined });
    const call = () => ({ params: { blog: input.blog }, query: { status: input.status, page: input.page } });
    return { input, ...useResourceList(posts, call) };
  }
  function useItem() {
    const opened = ref<{ blog: string; slug: string; serial: number }>();
    const params = computed(() => ({ blog: opened.value?.blog ?? "a" }));
    return { opened, params, ...useResourceItem(posts, () => opened.value?.slug, { params }) };
  }
  return onScreen(scope, () => {
    const items = [useItem(), useItem()] as const;
    const { row, opened, params } = items[0];
    const form = useStoreForm(posts, "update", {
      initial: row,
      params: () => ({ ...params.value, id: (row.value ?? opened.value)?.slug as string }),
    });
    return { posts, lists: [useList(), useList("live")] as const, items, form };
  });
}

/** Plays the steps. Each waits for all that it sets off, so a seed always gives the same order of events. */
async function play(
  server: BlogServer,
  advance: (ms: number) => Promise<unknown>,
  options: BlogOptions,
  paging: Paging,
  steps: Step[],
) {
  const blogs = server.reset(options);
  const scope = createStoreScope({ action: server.action });
  const { posts, lists, items, form, unmount } = showPage(scope, options, paging);
  const { open } = server;
  const story = [`with ${Object.keys(options).filter((name) => options[name as keyof BlogOptions])}`];
  const faults: string[] = [];
  const formFields = new Set<string>();
  const untoldLabels = new Set<string>();
  const formerSlugs = new Map<number, string>();
  const revisions = new Map<number, number>();
  /** The serial of the post of each write that has not ended. */
  const writing: number[] = [];
  const loadedLists = new Set<string>();
  /** The blog of each create that has not ended. Rows that may be its echo are held back there. */
  const creating: string[] = [];
  let serial = 10;
  let waits = 0;
  let runningCalls = 0;
  let needsRefresh = false;

  const shownLists = () => [...lists.map(({ rows }) => rows.value), scope.run(() => posts.view.list.value)];
  function checkLists(shown: ReturnType<typeof shownLists>) {
    for (const rows of shown) {
      const isRepeated = new Set(rows.map((row) => row.serial)).size < rows.length;
      if (isRepeated) faults.push(`a list shows a row twice: ${rows.map((row) => `${row.slug} #${row.serial}`)}`);
    }
  }
  const stopWatching = watch(shownLists, checkLists, { flush: "sync" });

  function visibleRows() {
    const listed = lists.flatMap(({ input, rows }) => rows.value.map((row) => ({ ...row, blog: input.blog })));
    const opened = items.flatMap(({ row, params }) => (row.value ? [{ ...row.value, ...params.value }] : []));
    return [...listed, ...opened].reverse();
  }

  async function follow(call: unknown) {
    runningCalls++;
    await Promise.resolve(call).catch(({ status, message }) => {
      if (!/^(?:404|422|500)$|never created/.test(status ?? message)) faults.push(`a write failed: ${message}`);
    });
    runningCalls--;
  }

  function write(kind: "title" | "status" | "summary" | "rename" | "delete", pick: number) {
    const row = choose(visibleRows(), pick);
    if (!row) return;
    const params = { blog: row.blog, id: row.slug };
    story.push(`  ${row.blog}/${row.slug} #${row.serial}`);
    if (kind === "delete") return during(writing, row.serial, posts.action.delete({ params }));

    const slug = (pick >= 40 && formerSlugs.get(row.serial)) || `renamed${++serial}`;
    if (kind === "rename" && !row.slug.startsWith("temp")) formerSlugs.set(row.serial, row.slug);
    const body = {
      title: { title: `Title ${++serial}` },
      status: { status: row.status === "live" ? ("draft" as const) : ("live" as const) },
      summary: { seo: { summary: `Summary ${serial}` } },
      rename: { slug },
    }[kind];
    const headers = { "x-touched": Object.keys(body).join() };
    return during(writing, row.serial, posts.action.update({ params, body, headers }));
  }

  function create(pick: number) {
    serial++;
    const status = pick % 3 ? ("live" as const) : ("draft" as const);
    const author = { name: `Author ${serial}`, email: `author${serial}@example.com` };
    const body = { serial, title: `Title ${serial}`, status, author, labels: [`first ${serial}`] };
    const { blog } = choose(lists, pick)!.input;
    return during(creating, blog, during(writing, serial, posts.action.create({ params: { blog }, body })));
  }

  function editForm(field: "labels" | "title") {
    if (!items[0].opened.value) return;
    if (!form.dirty.value && !form.submitting.value) formFields.clear();
    formFields.add(field);
    if (field === "labels") form.values.labels = [...(form.values.labels ?? []), `mine ${++serial}`];
    else form.values.title = `Typed ${++serial}`;
  }

  function checkWrite({ request, line }: OpenRequest, before: Post, after: Post) {
    const touched = (request.headers["x-touched"] as string | undefined)?.split(",") ?? [...formFields];
    for (const field of Object.keys(before) as (keyof Post)[]) {
      if (field === "revision" || touched.includes(field) || isDeepStrictEqual(before[field], after[field])) continue;
      faults.push(`${line} changed "${field}", which its caller did not touch: ${request.text}`);
    }
    const lost = before.labels.filter((label) => !after.labels.includes(label) && !untoldLabels.has(label));
    if (lost.length) faults.push(`${line} removed the labels ${lost}: ${request.text}`);
  }

  function apply(held: OpenRequest) {
    if (held.applied) return;
    const post = blogs.find(held.blog, held.slug);
    const before = structuredClone(post);
    held.apply();
    if (post) checkWrite(held, before!, post);
  }

  async function moveRequest(kind: "apply" | "answer" | "refuse" | "lose" | "refuseRead", pick: number) {
    const isRead = ({ request, isPartOfWrite }: OpenRequest) => request.method === "GET" && !isPartOfWrite;
    const isRename = ({ request, slug }: OpenRequest) => ((request.body as Post | undefined)?.slug ?? slug) !== slug;
    const candidates = {
      apply: open.filter(({ applied }) => !applied),
      answer: open,
      refuse: open.filter((held) => held.request.method !== "GET" && !held.applied),
      lose: open.filter((held) => !isRead(held) && !isRename(held)),
      refuseRead: open.filter(isRead),
    };
    const held = choose(candidates[kind], pick);
    if (!held) return;
    story.push(`  ${held.line} ${held.request.text}`);
    needsRefresh ||= kind in WEIGHTS.unseen;
    if (kind === "refuse" || kind === "refuseRead") return held.fail(422);

    apply(held);
    if (kind === "answer") await held.answer();
    if (kind !== "lose") return;
    for (const label of (held.request.body as Partial<Post> | undefined)?.labels ?? []) {
      if (label.startsWith("mine")) untoldLabels.add(label);
    }
    await held.fail(held.request.method === "GET" ? 422 : 500);
  }

  function isBeingPut(post: Post) {
    const isBetween = (held: OpenRequest) => (held.applied ? held.isPartOfWrite : held.request.method === "PUT");
    return open.some((held) => isBetween(held) && blogs.find(held.blog, held.slug) === post);
  }

  function moveOtherClient(kind: "otherEdit" | "otherCreate" | "otherDelete", pick: number) {
    const post = choose(blogs.posts, pick);
    needsRefresh = true;
    serial++;
    if (kind === "otherCreate" || !post) return void blogs.add("a", { serial });
    story.push(`  ${post.blog}/${post.slug} #${post.serial}`);
    if (kind === "otherDelete") return blogs.remove(post);
    if (options.put && isBeingPut(post)) return;
    const edits = [
      { title: `Their title ${serial}` },
      { status: post.status === "live" ? "draft" : "live" },
      { labels: [...post.labels, `theirs ${serial}`] },
      { author: { name: `Author ${serial}`, email: `author${serial}@example.com` } },
    ];
    untoldLabels.add(`theirs ${serial}`);
    blogs.edit(post, choose(edits, Math.floor(pick / 7))!);
  }

  function moveVisitor(kind: Move, pick: number) {
    const list = choose(lists, pick)!;
    const { input } = list;
    const other = Math.floor(pick / 2);
    if (kind === "filter") Object.assign(input, { status: choose(STATUSES, other), page: input.page && 1 });
    if (kind === "blog") Object.assign(input, { blog: input.blog === "a" ? "b" : "a", page: input.page && 1 });
    if (kind === "page" && input.page) input.page = 1 + (other % 3);
    if (kind === "page" && paging === "loadMore") return list.loadMore();
    if (kind === "refresh") return list.refresh();
    if (kind === "open") items[pick % 3 ? 0 : 1].opened.value = choose(visibleRows(), Math.floor(pick / 3));
    if (kind === "open") story.push(`  ${items.map(({ opened }) => opened.value?.slug)}`);
    if (kind === "reload") return choose(items, pick)!.refresh();
    if (kind === "create") return create(pick);
    if (kind === "label" || kind === "type") editForm(kind === "label" ? "labels" : "title");
    if (kind === "submit" && items[0].opened.value) return during(writing, items[0].opened.value.serial, form.submit());
    const writes = kind === "title" || kind === "status" || kind === "summary" || kind === "rename";
    if (writes || kind === "delete") return write(kind, pick);
  }

  /** A refetch would hide a wrong merge, so a post that nobody is writing must be right at every moment. */
  function checkRestingPosts() {
    const isResting = (post: { serial: number }) => !writing.includes(post.serial);
    const isRight = (shown: object, post: object | undefined) => post && isDeepStrictEqual(shown, post);
    const stored = (row: { serial: number }) => blogs.posts.find((post) => post.serial === row.serial);
    for (const row of visibleRows().filter(isResting)) {
      const post = stored(row);
      if (!isRight(lightPost(row), post && lightPost(post))) faults.push(`an old row shows: ${JSON.stringify(row)}`);
    }
    for (const row of items.flatMap((item) => item.row.value ?? []).filter(isResting)) {
      const post = stored(row);
      const isWrong = options.listShape && !isRight(row, post && wholePost(post));
      if (isWrong) faults.push(`a row passes for whole: ${JSON.stringify(row)}`);
    }
    if (!options.matches || options.paged) return;
    for (const { input, rows, status } of lists) {
      if (status.value === "success") loadedLists.add(JSON.stringify(input));
      if (!loadedLists.has(JSON.stringify(input))) continue;
      const serials = (all: readonly { serial: number }[]) => all.filter(isResting).map((row) => row.serial);
      const [shown, wanted] = [rows.value, blogs.select(input.blog, input.status)].map((all) => new Set(serials(all)));
      const isHeldBack = options.optimistic && creating.includes(input.blog) && shown!.isSubsetOf(wanted!);
      if (!isRight(shown!, wanted) && !isHeldBack)
        faults.push(`a list has the rows ${[...shown!]}, not ${[...wanted!]}`);
    }
  }

  /** With `version`, no reply takes a post back in time, whoever has written it. */
  function checkRevisions() {
    for (const { serial, revision } of visibleRows().filter(({ slug }) => !slug.startsWith("temp"))) {
      if (revision < (revisions.get(serial) ?? 0)) faults.push(`post #${serial} went back to revision ${revision}`);
      revisions.set(serial, revision);
    }
  }

  async function settle() {
    await server.settle();
    if (!needsRefresh) checkRestingPosts();
    if (options.version) checkRevisions();
    checkLists(shownLists());
    for (const { line, request } of open) {
      if (/temp-\d/.test(line + request.text)) faults.push(`a temporary id was sent: ${line} ${request.text}`);
    }
    expect([...faults, ...takeLogs()]).toEqual([]);
  }

  async function drain(picks: Step[] = []) {
    await settle();
    for (let turn = 0; open.length; turn++) {
      expect(turn, "the requests come to an end").toBeLessThan(300);
      await moveRequest("answer", picks[turn]?.[1] ?? 0);
      await settle();
    }
  }

  /** The later of two requests gets the older data, and is answered last. Only a version can tell. */
  async function overtake(pick: number) {
    for (const list of lists) void list.refresh();
    await settle();
    await moveRequest("apply", open.filter(({ applied }) => !applied).length - 1);
    moveOtherClient("otherEdit", pick);
    await drain();
  }

  async function move([kind, pick]: Step) {
    story.push(kind);
    if (kind === "drain") await drain();
    else if (kind === "overtake") await overtake(pick);
    else if (kind === "wait") await advance(waits++ < 4 ? 2100 : 0);
    else if (kind === "otherEdit" || kind === "otherCreate" || kind === "otherDelete") moveOtherClient(kind, pick);
    else if (kind in WEIGHTS.server || kind in WEIGHTS.unseen) await moveRequest(kind as "apply", pick);
    else void follow(scope.run(() => moveVisitor(kind, pick)));
    await settle();
    story.push(`      ${lists.map(({ rows }) => `[${rows.value.map(({ slug }) => slug)}]`).join(" ")}`);
  }

  function expectListEqualsServer({ input, rows, total, hasMore, error }: (typeof lists)[number]) {
    const all = blogs.select(input.blog, input.status).map(lightPost);
    const loadedPages = Math.max(1, Math.ceil(rows.value.length / PAGE_SIZE));
    const end = paging === "none" ? Infinity : (input.page ?? loadedPages) * PAGE_SIZE;
    expect(
      { rows: rows.value.map(lightPost), total: total.value, hasMore: hasMore.value, error: error.value },
      `the list ${JSON.stringify(input)}`,
    ).toEqual({
      rows: all.slice(input.page ? end - PAGE_SIZE : 0, end),
      total: all.length,
      hasMore: end < all.length,
      error: null,
    });
  }

  function expectItemEqualsServer({ opened, row, error }: (typeof items)[number]) {
    const post = blogs.posts.find((other) => other.serial === opened.value?.serial);
    // Of a post that it never loaded, or that was renamed behind its back, a 404 says no more than that.
    if (needsRefresh && error.value && post?.slug !== opened.value!.slug) return;
    expect(row.value, `the opened post ${opened.value?.slug}`).toEqual(post ? wholePost(post) : null);
  }

  /** What is cached off screen must be right too, once it is shown. */
  async function visitEverything() {
    const [list] = lists;
    for (const status of STATUSES) {
      Object.assign(list.input, { blog: "a", status, page: list.input.page && 1 });
      await drain();
      expectListEqualsServer(list);
    }
    for (const post of blogs.select("a")) {
      items[1].opened.value = { ...post };
      await drain();
      expectItemEqualsServer(items[1]);
    }
  }

  try {
    await drain();
    for (const step of steps) await move(step);
    story.push("the end");
    await drain(steps);
    expect(runningCalls, "every call has ended").toBe(0);
    if (needsRefresh) {
      story.push("refresh all");
      for (const query of [...lists, ...items]) void query.refresh();
      await drain(steps);
    }
    lists.forEach(expectListEqualsServer);
    items.forEach(expectItemEqualsServer);
    story.push("visit everything");
    if (!needsRefresh || !options.staleTime) await visitEverything();
  } catch (error) {
    (error as Error).message += `\n\n${story.join("\n")}`;
    throw error;
  } finally {
    stopWatching();
    unmount();
    scope.dispose();
    await server.settle();
    while (open.length) await open[0]!.fail(422).then(server.settle);
    takeLogs();
  }
}

it.each([
  ["a resource", false, "none"],
  ["a resource that loads more", false, "loadMore"],
  ["a resource with numbered pages", false, "numbered"],
  ["an optimistic resource", true, "none"],
  ["an optimistic resource that loads more", true, "loadMore"],
  ["an optimistic resource with numbered pages", true, "numbered"],
] as const)(
  "leaves %s equal to the server, with no row shown twice and no untouched field changed",
  { timeout: 120_000 + numRuns * 2000 },
  async (_, optimistic, paging) => {
    const server = await blogServer();
    const advance = fakeClock();
    const property = fc.asyncProperty(anyOptions, anySteps, (options, steps) =>
      play(server, advance, { ...options, optimistic, paged: paging !== "none" }, paging, steps),
    );
    await fc.assert(property, { seed, numRuns });
  },
);
