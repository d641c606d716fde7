import type { Operation, Parameter } from "../operation";
import { fieldsOf, type NumberSchema, membersOf, resolve, type Schema, typeOf } from "../schema";
import { squash, wordsOf } from "../words";
import { type ListReply, singleOf, type Spot, spotsOf } from "./envelopes";
import { type Options, Place, placeOf, type Value } from "./plan";

// Each list has the likeliest name first.
// prettier-ignore
const NAMES = {
  cursor: [
    "cursor", "pagetoken", "nexttoken", "nextpagetoken", "pagecursor", "nextcursor", "startcursor", "after",
    "pageafter", "continuationtoken", "continuation", "continue", "marker", "skiptoken",
  ],
  afterRow: ["startingafter", "startafter", "afterid", "pageafterid"],
  /** `max_id` leads to older rows, where a list has the newest first. */
  sinceRow: ["maxid", "sinceid", "since"],
  page: ["page", "pagenumber", "pageindex", "pageno", "pagenum", "currentpage", "pagepage"],
  offset: ["offset", "pageoffset", "skip", "skipcount", "startindex", "startat", "start"],
  size: [
    "perpage", "pagesize", "itemsperpage", "limit", "pagelimit", "size", "maxresults", "maxresultcount", "pagelen",
    "take", "top", "max", "first", "count", "items",
  ],
  total: [
    "filtercount", "totalcount", "totalitems", "totalelements", "totalresults", "totalrecords", "totalentries", "totaldocs",
    "totalrows", "totalsize", "hydratotalitems", "odatacount", "total",
  ],
  nextCursor: [
    "nextcursor", "nextpagetoken", "nexttoken", "nextpagecursor", "nextmarker", "next", "nextlink", "odatanextlink",
    "nexturl", "nextpageurl", "continuationtoken", "continuation", "continue", "endcursor", "cursor", "after",
  ],
  nextPage: ["next", "nextpage", "nextpageurl", "nexturl", "nextlink", "hasnext", "hasnextpage", "hasmore"],
  hasMore: ["hasmore", "hasnextpage", "hasnext"],
  totalHeader: ["x-total-count", "x-total", "total-count", "x-pagination-total-count", "x-wp-total", "content-range"],
};

const PAGE_SIZE = 20;
const SPRING_FIELDS = ["totalElements", "numberOfElements", "pageable"];

export interface Paging {
  options: Options;
  /** The schemas of its parameters, which must take what the resource puts there. */
  schemas: Map<string, Schema>;
  guess: string;
}

function findNamed<Item>(items: Item[], nameOf: (item: Item) => string, names: string[]): Item | undefined {
  const squashed = items.map((item) => squash(nameOf(item)));
  const name = names.find((each) => squashed.includes(each));
  return name === undefined ? undefined : items[squashed.indexOf(name)];
}

/** Some documents type every parameter as text. A date that is called `start` or `after` is a filter. */
function findParam({ query }: Operation, names: string[]): Parameter | undefined {
  const plain = query.filter(({ name, schema }) => {
    const resolved = resolve(schema);
    if (resolved.kind === "string") return !resolved.format?.startsWith("date") && !/^(?:start|first|size)$/.test(name);
    return typeOf(schema) === "number" || resolved.kind === "unknown";
  });
  // `first` is the position beside `max`, and else the size.
  const hasMax = plain.some(({ name }) => name === "max");
  const nameOf = ({ name }: Parameter): string =>
    hasMax && name === "first" ? "offset" : name.replace(/^(?:pagination(?=.)|(?:paging|pageable|pageRequest)\.)/, "");
  return findNamed(plain, nameOf, names);
}

function findSpot(spots: Spot[], names: string[], types: string[]): Spot | undefined {
  const fitting = spots.filter(({ schema }) => types.includes(typeOf(schema)));
  // HAL has a link in `next.href`.
  return findNamed(fitting, ({ keys }) => keys.findLast((key) => key !== "href") ?? "", names);
}

function numberIn({ schema }: Parameter): NumberSchema {
  const found = membersOf(schema).map(resolve);
  return found.find((member) => member.kind === "number") ?? { kind: "number", integer: true };
}

function defaultOf({ schema }: Parameter): number {
  return Number(schema.default ?? resolve(schema).default ?? NaN);
}

/** "Zero-based", or "starting at page `1`". */
function describedFirstPage(description = ""): number | undefined {
  const found =
    /\b(zero|one|0|1)[- ](?:based|indexed)|\b(?:from|at|with) (?:page )?`?([01])\b(?![.,]\d)|\(([01])\.\./i.exec(
      description,
    );
  return found ? Number(/one|1/i.test(found.slice(1).join(""))) : undefined;
}

/** In doubt it is 0: where that is wrong the list fails, while a wrong 1 would hide the first page. */
function firstPage(position: Parameter, list: Operation, spots: Spot[]): number {
  const hints = [defaultOf(position), describedFirstPage(position.schema.description), numberIn(position).min];
  const declared = hints.find((value) => value === 0 || value === 1);
  const sortsLikeSpring =
    list.query.some(({ name }) => name === "size") &&
    list.query.some(({ name, schema }) => name === "sort" && typeOf(schema) === "array");
  const isSpring = sortsLikeSpring || spots.some(({ keys }) => SPRING_FIELDS.includes(keys.at(-1)!));
  return declared ?? (isSpring || /index$/i.test(position.name) ? 0 : 1);
}

function pageSize(size: Parameter): number {
  const resolved = resolve(size.schema);
  const given = defaultOf(size);
  if (Number.isInteger(given) && given > 0) return given;
  if (resolved.kind === "enum") return Number(resolved.values[0]) || PAGE_SIZE;
  const { min = 1, max = Infinity } = numberIn(size);
  return Math.max(min, Math.min(PAGE_SIZE, max));
}

/** A place in a reply, and its name for the summary. */
interface Found {
  place: Value;
  name: string;
}

function foundAt({ keys }: Spot, place: Value = placeOf(keys)): Found {
  return { place, name: keys.join(".") };
}

function findHeader({ reply }: Operation, names: string[]): Found | undefined {
  const header = names.find((name) => reply.headers.includes(name));
  return header === undefined ? undefined : { place: { header }, name: header };
}

/** How a list is asked for the page after another. */
interface Position {
  kind: "page" | "offset" | "cursor";
  param: Parameter;
  next?: Found;
  /** It is a row's id, which the caller may give as a number. */
  isId?: boolean;
}

function findTotal(list: Operation, spots: Spot[], rows: string[], { kind, next }: Position): Found | undefined {
  const names = [...NAMES.total, `${squash(rows.at(-1) ?? "")}count`, "count", "itemcount"];
  const spot = findSpot(spots, names, ["number"]);
  // Beside cursors, an optional total is often never filled in.
  if (!spot || (!spot.isCertain && kind === "cursor")) return findHeader(list, NAMES.totalHeader);

  const at = spot.keys;
  // Taken for the total, the count of one page would end the list there.
  const mayCountPage = /^(?:item)?count$/.test(squash(at.at(-1)!)) && !/total/i.test(spot.schema.description ?? "");
  if (mayCountPage && !next) return foundAt(spot, new Place({ kind: "count", at, rows }));
  return foundAt(spot, spot.isCertain ? placeOf(at) : new Place({ kind: "value", at, optional: "total" }));
}

const NEXT_HEADERS = ["link", "x-next-cursor"];

function findNextPage(list: Operation, spots: Spot[]): Found | undefined {
  const spot = findSpot(spots, NAMES.nextPage, ["string", "number", "boolean"]);
  return spot ? foundAt(spot) : findHeader(list, NEXT_HEADERS);
}

function findNextCursor(list: Operation, spots: Spot[], names = NAMES.nextCursor): Found | undefined {
  const spot = findSpot(spots, names, ["string", "number"]);
  if (!spot) return findHeader(list, NEXT_HEADERS);
  // The last page may have a cursor too.
  const hasMore = findSpot(spots, NAMES.hasMore, ["boolean"])?.keys;
  return foundAt(spot, hasMore && new Place({ kind: "cursor", at: spot.keys, hasMore }));
}

/** A document may speak of the header, and not declare it. */
function describedLink({ schema }: Parameter): Found | undefined {
  return /\blink\W+header/i.test(schema.description ?? "") ? { place: { header: "link" }, name: "link" } : undefined;
}

function byCursor(list: Operation, spots: Spot[]): Position | undefined {
  const param = findParam(list, NAMES.cursor);
  if (!param) return;
  const isAfter = squash(param.name) === "after";
  const names = [...NAMES.nextCursor, isAfter ? "lastid" : "nextpage"];
  const next = findNextCursor(list, spots, names) ?? describedLink(param);
  // Beside page numbers and a link that could hold either, `after` is a filter.
  const numbered = findParam(list, [...NAMES.page, ...NAMES.offset]);
  const isNamedCursor = /cursor|token|after/i.test(next?.name ?? "") || /cursor/i.test(param.schema.description ?? "");
  const isFilter = isAfter && numbered && !numbered.schema.deprecated && !isNamedCursor;
  return next && !isFilter ? { kind: "cursor", param, next } : undefined;
}

function byNumber(list: Operation, spots: Spot[]): Position | undefined {
  const kind = (["page", "offset"] as const).find((each) => findParam(list, NAMES[each]));
  return kind && { kind, param: findParam(list, NAMES[kind])!, next: findNextPage(list, spots) };
}

/** `starting_after` takes the id of the last row, unless the reply has a cursor for it. */
function byLastRow(list: Operation, spots: Spot[], { keys, row }: ListReply): Position | undefined {
  const param = findParam(list, NAMES.afterRow);
  if (!param) return;
  const given = findNextCursor(list, spots, ["nextstartingafter", "nextcursor", "lastid"]);
  if (given) return { kind: "cursor", param, next: given };
  if (!fieldsOf(row).has("id")) return;
  const hasMore = findSpot(spots, NAMES.hasMore, ["boolean"])?.keys;
  const place = new Place({ kind: "cursor", at: keys, field: "id", hasMore });
  return { kind: "cursor", param, next: { place, name: "id of the last row" } };
}

/** `since` may also be a time, as text or in seconds, and is then a filter. */
export function findSince(list: Operation): Parameter | undefined {
  const param = findParam(list, NAMES.sinceRow);
  if (!param || squash(param.name) !== "since") return param;
  const words = wordsOf(param.schema.description ?? "");
  if (words.some((word) => /^(?:time|date|epoch|unix|seconds|milli|iso|updated|modified|changed)/.test(word))) return;
  return typeOf(param.schema) === "number" || words.includes("id") ? param : undefined;
}

/** `since` takes the id of the last row. The list ends with a page that is empty, or has no link to another. */
function bySince(list: Operation, spots: Spot[], { keys, row }: ListReply): Position | undefined {
  const param = findSince(list);
  const id = fieldsOf(row).get("id");
  if (!param || !id || (typeOf(param.schema) === "number" && typeOf(id.schema) !== "number")) return;
  const link = findHeader(list, ["link"]);
  if (link) return { kind: "cursor", param, next: link, isId: true };
  const hasMore = findSpot(spots, NAMES.hasMore, ["boolean"])?.keys;
  const place = new Place({ kind: "cursor", at: keys, field: "id", hasMore });
  return { kind: "cursor", param, next: { place, name: "id of the last row" }, isId: true };
}

/** Laravel's generators describe its paginators, and leave out the parameter that those read. */
function byPaginator(list: Operation, spots: Spot[]): Position | undefined {
  const has = (name: string): boolean => spots.some(({ keys }) => keys.at(-1) === name);
  const paramCalled = (name: string): Parameter => ({ name, required: false, schema: { kind: "unknown" } });
  if (hasPosition(list)) return;
  if (has("current_page")) return { kind: "page", param: paramCalled("page"), next: findNextPage(list, spots) };
  const next = has("next_cursor") && has("per_page") ? findNextCursor(list, spots) : undefined;
  return next && { kind: "cursor", param: paramCalled("cursor"), next };
}

/** Whether a list has a parameter that looks like a position in it. */
export function hasPosition(list: Operation): boolean {
  return !!findParam(list, [...NAMES.page, ...NAMES.offset, ...NAMES.cursor, ...NAMES.afterRow]);
}

/** What to tell of a list for which no paging was found, where it may have more rows than one reply holds. */
export function warnOfPages(list: Operation): string | undefined {
  if (hasPosition(list)) return "no paging, since its reply names no next page: pass the position yourself";
  const spots = spotsOf(singleOf(list.reply.schema));
  const sign = (findParam(list, NAMES.size) ?? findNextPage(list, spots) ?? findNextCursor(list, spots))?.name;
  return sign && `no paging, though it has "${sign}": the list may hold its first rows alone`;
}

/** How a list is asked for a page. */
export function findPaging(list: Operation, reply: ListReply): Paging | undefined {
  const spots = spotsOf(singleOf(list.reply.schema));
  const position =
    byCursor(list, spots) ??
    byNumber(list, spots) ??
    byLastRow(list, spots, reply) ??
    byPaginator(list, spots) ??
    bySince(list, spots, reply);
  if (!position) return;

  const { kind, param, next } = position;
  const size = findParam(list, NAMES.size);
  const first = kind === "page" ? firstPage(param, list, spots) : undefined;
  const total = findTotal(list, spots, reply.keys, position);

  const { description } = param.schema;
  const cursor: Schema = position.isId
    ? { kind: "union", members: [{ kind: "string" }, { kind: "number" }] }
    : { kind: "string" };
  const positionSchema: Schema = kind === "cursor" ? cursor : { kind: "number", integer: true };
  const schemas = new Map<string, Schema>([[param.name, { ...positionSchema, description }]]);
  if (size) schemas.set(size.name, { ...numberIn(size), description: size.schema.description });
  const parts = [
    `paging by "${param.name}"${first === undefined ? "" : ` from ${first}`}`,
    total && `the total in "${total.name}"`,
    next && `the next page by "${next.name}"`,
    !total && !next && "until a page is short",
  ];
  return {
    schemas,
    guess: parts.filter(Boolean).join(", "),
    options: {
      kind,
      param: param.name === kind ? undefined : param.name,
      first: first === 0 ? 0 : undefined,
      size: size && pageSize(size),
      sizeParam: size?.name,
      total: total?.place,
      next: next?.place,
    },
  };
}
