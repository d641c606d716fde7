import type { ZodObject, ZodType } from "zod";
import { defined, type Fields, filterFields, isPlain, mapFields, own, put } from "../../../data/fields";
import { equal, merge } from "../../../data/immutable";
import { objectOf, objectOfRow } from "../../../shape/members";
import { hasDefault, zero } from "../../../shape/zero";
import type { ResourceOptions } from "../../options/options";
import { branchOf, covers, fieldsOfShape, type FieldTree, keepDetails } from "./field-tree";
import type { Metadata } from "./metadata";
import { compareVersions } from "./version";

/** How some rows came. It is plain data, and travels with their change. */
export interface Origin {
  /** In a list; whole; as the reply to a write that holds a row; as some fields of one. */
  kind: "list" | "whole" | "written" | "patch";
  /** The fields that the reply had, and for a list those that it ever had. */
  fields?: FieldTree;
  /** For an update's reply: what it has of the nested values that the update did not send. */
  unsent?: FieldTree;
  parent?: string;
  /** The fields that a create sent, and the list that it was made in. */
  sent?: readonly string[];
  createdIn?: string;
  /** It is the reply to a create, so whatever else has brought its row is no older. */
  isOldest?: boolean;
  /** Which `get` it answers. */
  loadedBy?: string;
}

export interface CachedRow {
  row?: Fields;
  metadata?: Metadata;
}

export interface MergedRow extends Required<CachedRow> {
  /** Some of its fields are now older than the others, or lost, so a `get` is no longer fresh. */
  outdated?: boolean;
}

/** What an origin says about rows of one member of the shape. */
interface Statement {
  member: ZodObject;
  /** The fields that it speaks for, by a value or by having none. */
  given: FieldTree;
  /** The shape's fields that it does not give in full. */
  lacking: readonly string[];
}

function givenFields({ shape, listShape }: ResourceOptions, origin: Origin, member: ZodObject, row: Fields): FieldTree {
  if (origin.kind === "patch") return mapFields(row, (_, key) => own(origin.unsent, key) ?? true);
  if (origin.kind === "whole") return mapFields({ ...member.shape, ...row }, () => true);
  if (origin.kind === "list" && listShape) return fieldsOfShape(objectOfRow(listShape, row));
  const branch = branchOf(origin.fields!, shape, member);
  return origin.kind === "list" || origin.isOldest ? branch : mapFields(branch, () => true);
}

function readStatement(options: ResourceOptions, origin: Origin, member: ZodObject, row: Fields): Statement {
  const given = givenFields(options, origin, member, row);
  const fields: Record<string, ZodType> = member.shape;
  return { member, given, lacking: Object.keys(fields).filter((key) => !covers(own(given, key), fields[key])) };
}

/** The fields that only lists have. */
function listOnlyFields({ shape, listShape }: ResourceOptions): Record<string, ZodType> {
  return listShape ? filterFields(objectOf(listShape).shape, (_, key) => !own(objectOf(shape).shape, key)) : {};
}

function firstRow(options: ResourceOptions, origin: Origin, { given, lacking }: Statement, row: Fields): MergedRow {
  if (origin.kind === "list") {
    return { row, metadata: { unknown: lacking, partial: !!options.listShape && lacking.length > 0 } };
  }
  // An optional field that a write neither sent nor got back is absent. One that shows a default is not known.
  const unknown = lacking.filter((key) => row[key] !== undefined || origin.sent?.includes(key));
  const blanks = mapFields(listOnlyFields(options), (field) => zero(field));
  const partial = !!options.listShape && unknown.some((key) => !own(given, key));
  const detail = origin.kind === "whole" || Object.keys(given);
  return { row: { ...blanks, ...row }, metadata: { unknown, partial, detail } };
}

/** An older version gives only the fields that no newer one has given. */
function mergeOlder(
  { version }: ResourceOptions,
  cached: Required<CachedRow>,
  { given, lacking }: Statement,
  row: Fields,
  origin: Origin,
): MergedRow {
  const { unknown = [], versions = {}, detail = [] } = cached.metadata;
  const taken = Object.keys(given).filter((key) => {
    if (lacking.includes(key)) return false;
    // Part of a nested value may be newer.
    if (unknown.includes(key)) return !isPlain(cached.row[key]) || origin.kind === "whole";
    return own(versions, key) !== undefined && compareVersions(row[version!], versions[key]) >= 0;
  });
  const values = Object.fromEntries(taken.map((key) => [key, row[key]]));
  const stillUnknown = unknown.filter((key) => !taken.includes(key));
  const metadata = {
    ...cached.metadata,
    unknown: stillUnknown,
    partial: cached.metadata.partial && stillUnknown.length > 0,
    detail: detail === true || origin.kind === "list" ? detail : [...new Set([...detail, ...taken])],
    versions: version ? { ...versions, ...mapFields(values, () => row[version]) } : undefined,
  };
  return { row: merge(cached.row, values), metadata, outdated: true };
}

/** Whether the cached value of a field stays, where the origin does not give it. */
function keeps(options: ResourceOptions, { kind }: Origin, row: Fields, key: string): boolean {
  if (kind === "patch" || kind === "list" || own(listOnlyFields(options), key)) return true;
  // A value that the reply did not give is a default.
  return kind === "written" && row[key] !== undefined;
}

/** The fields that stay get the version that gave them, once the row has a newer one. */
function versionsAfter(
  { version }: ResourceOptions,
  cached: Required<CachedRow>,
  row: Fields,
  kept: readonly string[],
): Fields {
  const isNewer = !!version && compareVersions(row[version], cached.row[version]) > 0;
  const versionOf = (key: string): unknown =>
    own(cached.metadata.versions, key) ?? (isNewer ? cached.row[version] : undefined);
  return defined(Object.fromEntries(kept.map((key) => [key, versionOf(key)])));
}

interface KeptFields {
  row: Fields;
  /** The known fields that stay whole, in part or in all from the cached row. */
  kept: string[];
  /** A nested value has changed so that its details no longer fit it. */
  lostDetails: boolean;
}

/** The incoming row, with what stays of the cached one. */
function keepFields(
  options: ResourceOptions,
  cached: Required<CachedRow>,
  statement: Statement,
  incoming: Fields,
  origin: Origin,
): KeptFields {
  const { member, given, lacking } = statement;
  const row = { ...incoming };
  const isGivenInFull = (key: string): boolean => !!own(given, key) && !lacking.includes(key);
  const staying = Object.keys({ ...member.shape, ...cached.row }).filter(
    (key) => !isGivenInFull(key) && keeps(options, origin, incoming, key),
  );

  const damaged = new Set<string>();
  for (const key of staying) {
    const node = own(given, key);
    const old = own(cached.row, key);
    const value = node ? keepDetails(old, incoming[key], node, member.shape[key], () => damaged.add(key)) : old;
    if (value === undefined) delete row[key];
    else put(row, key, value);
  }
  const known = staying.filter((key) => lacking.includes(key) && !cached.metadata.unknown?.includes(key));
  return { row, kept: known.filter((key) => !damaged.has(key)), lostDetails: known.some((key) => damaged.has(key)) };
}

function mergeNewer(
  options: ResourceOptions,
  cached: Required<CachedRow>,
  statement: Statement,
  incoming: Fields,
  origin: Origin,
): MergedRow {
  const { row, kept, lostDetails } = keepFields(options, cached, statement, incoming, origin);
  const unknown = statement.lacking.filter((key) => !kept.includes(key));
  const { detail = [] } = cached.metadata;
  const versions = versionsAfter(options, cached, incoming, kept);
  const isList = origin.kind === "list";
  const mayBePartial = (isList || origin.kind === "patch") && (cached.metadata.partial || lostDetails);
  const metadata = {
    ...cached.metadata,
    unknown,
    partial: !!options.listShape && mayBePartial && unknown.length > 0,
    detail:
      origin.kind === "whole" ||
      detail === true ||
      (isList ? detail : [...new Set([...detail, ...Object.keys(statement.given)])]),
    versions,
  };
  return { row, metadata, outdated: lostDetails || Object.keys(versions).length > 0 };
}

/** A row without the fields that no reply has given, which only show a default. */
export function knownPart({ row, metadata: { unknown = [] } }: Required<CachedRow>): Fields {
  return filterFields(row, (_, key) => !unknown.includes(key));
}

export type MergeRow = (cached: CachedRow, incoming: Fields) => MergedRow;

/** Returns the function that merges each row of one origin with what the cache holds. It is pure. */
export function rowMerger(options: ResourceOptions, origin: Origin): MergeRow {
  const { shape, listShape, version } = options;
  // The rows of a list all say the same, so that is worked out once.
  const statements = new Map<ZodObject, Statement>();
  function statementFor(member: ZodObject, row: Fields): Statement {
    if (origin.kind !== "list") return readStatement(options, origin, member, row);
    if (!statements.has(member)) statements.set(member, readStatement(options, origin, member, row));
    return statements.get(member)!;
  }

  return ({ row: old, metadata = {} }, incoming) => {
    const member = objectOfRow(shape, origin.kind === "patch" ? defined({ ...old, ...incoming }) : incoming);
    const statement = statementFor(member, incoming);
    if (!old) return firstRow(options, origin, statement, incoming);

    const cached = { row: old, metadata };
    const isSameMember = objectOfRow(shape, old) === member;
    const age = version ? compareVersions(incoming[version], old[version]) : 0;
    if (age < 0 || (age === 0 && origin.isOldest)) {
      return isSameMember ? mergeOlder(options, cached, statement, incoming, origin) : { ...cached, outdated: true };
    }
    if (!isSameMember) {
      const defaults = filterFields(member.shape, (field) => origin.kind === "patch" && hasDefault(field));
      const row = { ...mapFields(defaults, (field) => zero(field)), ...defined(incoming) };
      return { ...firstRow(options, origin, statement, row), outdated: true };
    }
    const isOfListsAlone = origin.kind === "list" && !listShape && !metadata.detail && !metadata.versions;
    const givesAll = !statement.lacking.length && !member.def.catchall;
    if (isOfListsAlone && (givesAll || equal(old, incoming))) return firstRow(options, origin, statement, incoming);
    return mergeNewer(options, cached, statement, incoming, origin);
  };
}
