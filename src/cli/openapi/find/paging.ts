import type { Operation, Parameter } from "../operation";
import { type NumberSchema, membersOf, resolve, type Schema, typeOf } from "../schema";
import { squash } from "../words";
import { singleOf, type Spot, spotsOf } from "./envelopes";
import { type Options, Place, placeOf, type Value } from "./plan";

// Each list has the likeliest name first.
// prettier-ignore
const NAMES = {
  cursor: [
    "cursor", "pagetoken", "nexttoken", "nextpagetoken", "pagecursor", "nextcursor", "startcursor", "after",
    "pageafter", "continuationtoken", "continuation", "continue", "marker", "skiptoken",
  ],
  page: ["page", "pagenumber", "pageindex", "pageno", "pagenum", "currentpage", "pagepage"],
  offset: ["offset", "pageoffset", "skip", "skipcount", "startindex", "startat", "start"],
  size: [
    "perpage", "pagesize", "itemsperpage", "limit", "pagelimit", "size", "maxresults", "maxresultcount", "pagelen",
    "take", "top", "max", "first", "count",
  ],
  total: [
    "filtercount", "totalcount", "totalitems", "totalelements", "totalresults", "totalrecords", "totalentries", "totaldocs",
    "totalrows", "totalsize", "hydratotalitems", "odatacount", "itemcount", "total",
  ],
  nextCursor: [
    "nextcursor", "nextpagetoken", "nexttoken", "nextpagecursor", "nextmarker", "next", "nextlink", "odatanextlink",
    "nexturl", "nextpageurl", "continuationtoken", "continuation", "continue", "endcursor", "cursor", "after",
  ],
  nextPage: ["next", "nextpage", "nextpageurl", "nexturl", "nextlink", "hasnext", "hasnextpage", "hasmore"],
  totalHeader: ["x-total-count", "x-total", "total-count", "x-pagination-total-count", "x-wp-total", "content-range"],
};

const PAGE_SIZE = 20;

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
    hasMax && name === "first" ? "offset" : name.replace(/^pagination(?=.)/, "");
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

function firstPage(position: Parameter, spots: Spot[]): number {
  const declared = [defaultOf(position), numberIn(position).min].find((value) => value === 0 || value === 1);
  const saysZero = /zero-based|0-based|from 0|at 0|\(0\.\./i.test(position.schema.description ?? "");
  const isSpring = spots.some(({ keys }) => keys.at(-1) === "totalElements");
  return declared ?? (saysZero || isSpring ? 0 : 1);
}

function pageSize(size: Parameter): number {
  const resolved = resolve(size.schema);
  const given = defaultOf(size);
  if (Number.isInteger(given) && given > 0) return given;
  if (resolved.kind === "enum") return Number(resolved.values[0]) || PAGE_SIZE;
  const { min = 1, max = Infinity } = numberIn(size);
  return Math.max(min, Math.min(PAGE_SIZE, max));
}

function findTotal(list: Operation, spots: Spot[], listKeys: string[], needsCertainty: boolean): Value | undefined {
  const names = [...NAMES.total, `${squash(listKeys.at(-1) ?? "")}count`, "count"];
  const spot = findSpot(spots, names, ["number"]);
  if (spot?.isCertain) return placeOf(spot.keys);
  // Beside cursors, an optional total is often never filled in.
  if (spot && !needsCertainty) return new Place(spot.keys, "total");
  const header = NAMES.totalHeader.find((name) => list.reply.headers.includes(name));
  return header && { header };
}

function findNext(list: Operation, spots: Spot[], names: string[], types: string[]): Value | undefined {
  const spot = findSpot(spots, names, types);
  if (spot) return placeOf(spot.keys);
  const header = ["link", "x-next-cursor"].find((name) => list.reply.headers.includes(name));
  return header && { header };
}

function describePlace(place: Value): string {
  if (place instanceof Place) return place.keys.join(".");
  return String(typeof place === "string" ? place : (place as Options).header);
}

/** Whether a list has a parameter that looks like a position in it. */
export function hasPosition(list: Operation): boolean {
  return !!findParam(list, [...NAMES.page, ...NAMES.offset, ...NAMES.cursor, "startingafter"]);
}

/** How a list is asked for a page. `listKeys` is where its reply has the rows. */
export function findPaging(list: Operation, listKeys: string[]): Paging | undefined {
  const spots = spotsOf(singleOf(list.reply.schema));
  const nextCursor = findNext(list, spots, NAMES.nextCursor, ["string", "number"]);
  const kinds = nextCursor ? (["cursor", "page", "offset"] as const) : (["page", "offset"] as const);
  const kind = kinds.find((each) => findParam(list, NAMES[each]));
  if (!kind) return;

  const position = findParam(list, NAMES[kind])!;
  const size = findParam(list, NAMES.size);
  const first = kind === "page" ? firstPage(position, spots) : undefined;
  const total = findTotal(list, spots, listKeys, kind === "cursor");
  const next = kind === "cursor" ? nextCursor : findNext(list, spots, NAMES.nextPage, ["string", "number", "boolean"]);

  const { description } = position.schema;
  const positionSchema: Schema = kind === "cursor" ? { kind: "string" } : { kind: "number", integer: true };
  const schemas = new Map<string, Schema>([[position.name, { ...positionSchema, description }]]);
  if (size) schemas.set(size.name, { ...numberIn(size), description: size.schema.description });
  const parts = [
    `paging by "${position.name}"${first === undefined ? "" : ` from ${first}`}`,
    total && `the total in "${describePlace(total)}"`,
    !total && !next && "until a page is short",
  ];
  return {
    schemas,
    guess: parts.filter(Boolean).join(", "),
    options: {
      kind,
      param: position.name === kind ? undefined : position.name,
      first: first === 0 ? 0 : undefined,
      size: size && pageSize(size),
      sizeParam: size?.name,
      total,
      next,
    },
  };
}
