import type { ZodObject, ZodType } from "zod";
import { defined, type Fields, filterFields, isPlain, mapFields, own, put } from "../data/fields";
import { merge } from "../data/immutable";
import { objectOf, objectOfRow } from "../shape/members";
import { hasDefault, zero } from "../shape/zero";
import { branchOf, covers, fieldsOfShape, type FieldTree, keepDetails } from "./field-tree";
import type { ResourceOptions } from "./options";
import type { RowFacts } from "./state";
import { compareVersions } from "./version";

/** How some rows came. It is plain data, and travels with their change. */
export interface Arrival {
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
  /** The server has pushed it. It takes its place in time as a read does, and lists follow it as they do a write. */
  pushed?: boolean;
}

export interface HeldRow {
  row?: Fields;
  facts?: Omit<RowFacts, "key">;
}

export interface MergedRow extends Required<HeldRow> {
  /** Some of its fields are now older than the others, or lost, so a `get` is no longer fresh. */
  outdated?: boolean;
}

/** What an arrival says about rows of one member of the shape. */
interface Statement {
  member: ZodObject;
  /** The fields that it speaks for, by a value or by having none. */
  given: FieldTree;
  /** The shape's fields that it does not give in full. */
  lacking: readonly string[];
}

function givenFields(
  { shape, listShape }: ResourceOptions,
  arrival: Arrival,
  member: ZodObject,
  row: Fields,
): FieldTree {
  if (arrival.kind === "patch") return mapFields(row, (_, key) => own(arrival.unsent, key) ?? true);
  if (arrival.kind === "whole") return mapFields({ ...member.shape, ...row }, () => true);
  if (arrival.kind === "list" && listShape) return fieldsOfShape(objectOfRow(listShape, row));
  const branch = branchOf(arrival.fields!, shape, member);
  return arrival.kind === "list" || arrival.isOldest ? branch : mapFields(branch, () => true);
}

function readStatement(options: ResourceOptions, arrival: Arrival, member: ZodObject, row: Fields): Statement {
  const given = givenFields(options, arrival, member, row);
  const fields: Record<string, ZodType> = member.shape;
  return { member, given, lacking: Object.keys(fields).filter((key) => !covers(own(given, key), fields[key])) };
}

/** The fields that only lists have. */
function listOnlyFields({ shape, listShape }: ResourceOptions): Record<string, ZodType> {
  return listShape ? filterFields(objectOf(listShape).shape, (_, key) => !own(objectOf(shape).shape, key)) : {};
}

function firstRow(options: ResourceOptions, arrival: Arrival, { given, lacking }: Statement, row: Fields): MergedRow {
  if (arrival.kind === "list") {
    return { row, facts: { unknown: lacking, partial: !!options.listShape && lacking.length > 0 } };
  }
  // An optional field that a write neither sent nor got back is absent. One that shows a default is not known.
  const unknown = lacking.filter((key) => row[key] !== undefined || arrival.sent?.includes(key));
  const blanks = mapFields(listOnlyFields(options), (field) => zero(field));
  const partial = !!options.listShape && unknown.some((key) => !own(given, key));
  const detail = arrival.kind === "whole" || Object.keys(given);
  return { row: { ...blanks, ...row }, facts: { unknown, partial, detail } };
}

/** An older version gives only the fields that no newer one has given. */
function mergeOlder(
  { version }: ResourceOptions,
  held: Required<HeldRow>,
  { given, lacking }: Statement,
  row: Fields,
  arrival: Arrival,
): MergedRow {
  const { unknown = [], versions = {}, detail = [] } = held.facts;
  const taken = Object.keys(given).filter((key) => {
    if (lacking.includes(key)) return false;
    // Part of a nested value may be newer.
    if (unknown.includes(key)) return !isPlain(held.row[key]) || arrival.kind === "whole";
    return own(versions, key) !== undefined && compareVersions(row[version!], versions[key]) >= 0;
  });
  const values = Object.fromEntries(taken.map((key) => [key, row[key]]));
  const stillUnknown = unknown.filter((key) => !taken.includes(key));
  const facts = {
    ...held.facts,
    unknown: stillUnknown,
    partial: held.facts.partial && stillUnknown.length > 0,
    detail: detail === true || arrival.kind === "list" ? detail : [...new Set([...detail, ...taken])],
    versions: version ? { ...versions, ...mapFields(values, () => row[version]) } : undefined,
  };
  return { row: merge(held.row, values), facts, outdated: true };
}

/** Whether the held value of a field stays, where the arrival does not give it. */
function keeps(
  options: ResourceOptions,
  { kind }: Arrival,
  { facts }: Required<HeldRow>,
  row: Fields,
  key: string,
): boolean {
  if (kind === "patch" || own(listOnlyFields(options), key)) return true;
  if (kind === "list") return !!options.listShape || facts.detail === true || !!facts.detail?.includes(key);
  // A value that the reply did not give is a default.
  return kind === "written" && row[key] !== undefined;
}

/** The fields that stay get the version that gave them, once the row has a newer one. */
function versionsAfter(
  { version }: ResourceOptions,
  held: Required<HeldRow>,
  row: Fields,
  kept: readonly string[],
): Fields {
  const isNewer = !!version && compareVersions(row[version], held.row[version]) > 0;
  const versionOf = (key: string): unknown =>
    own(held.facts.versions, key) ?? (isNewer ? held.row[version] : undefined);
  return defined(Object.fromEntries(kept.map((key) => [key, versionOf(key)])));
}

interface KeptFields {
  row: Fields;
  /** The known fields that stay whole, in part or in all from the held row. */
  kept: string[];
  /** A nested value has changed so that its details no longer fit it. */
  lostDetails: boolean;
}

/** The incoming row, with what stays of the held one. */
function keepFields(
  options: ResourceOptions,
  held: Required<HeldRow>,
  statement: Statement,
  incoming: Fields,
  arrival: Arrival,
): KeptFields {
  const { member, given, lacking } = statement;
  const row = { ...incoming };
  const isGivenInFull = (key: string): boolean => !!own(given, key) && !lacking.includes(key);
  const staying = Object.keys({ ...member.shape, ...held.row }).filter(
    (key) => !isGivenInFull(key) && keeps(options, arrival, held, incoming, key),
  );

  const damaged = new Set<string>();
  for (const key of staying) {
    const node = own(given, key);
    const old = own(held.row, key);
    const value = node ? keepDetails(old, incoming[key], node, member.shape[key], () => damaged.add(key)) : old;
    if (value === undefined) delete row[key];
    else put(row, key, value);
  }
  const known = staying.filter((key) => lacking.includes(key) && !held.facts.unknown?.includes(key));
  return { row, kept: known.filter((key) => !damaged.has(key)), lostDetails: known.some((key) => damaged.has(key)) };
}

function mergeNewer(
  options: ResourceOptions,
  held: Required<HeldRow>,
  statement: Statement,
  incoming: Fields,
  arrival: Arrival,
): MergedRow {
  const { row, kept, lostDetails } = keepFields(options, held, statement, incoming, arrival);
  const unknown = statement.lacking.filter((key) => !kept.includes(key));
  const { detail = [] } = held.facts;
  const versions = versionsAfter(options, held, incoming, kept);
  const isList = arrival.kind === "list";
  const mayBePartial = (isList || arrival.kind === "patch") && (held.facts.partial || lostDetails);
  const facts = {
    ...held.facts,
    unknown,
    partial: !!options.listShape && mayBePartial && unknown.length > 0,
    detail:
      arrival.kind === "whole" ||
      detail === true ||
      (isList ? detail : [...new Set([...detail, ...Object.keys(statement.given)])]),
    versions,
  };
  return { row, facts, outdated: lostDetails || Object.keys(versions).length > 0 };
}

export type MergeRow = (held: HeldRow, incoming: Fields) => MergedRow;

/** Returns the function that merges each row of one arrival with what the cache holds. It is pure. */
export function rowMerger(options: ResourceOptions, arrival: Arrival): MergeRow {
  const { shape, listShape, version } = options;
  // The rows of a list all say the same, so that is worked out once.
  const statements = new Map<ZodObject, Statement>();
  function statementFor(member: ZodObject, row: Fields): Statement {
    if (arrival.kind !== "list") return readStatement(options, arrival, member, row);
    if (!statements.has(member)) statements.set(member, readStatement(options, arrival, member, row));
    return statements.get(member)!;
  }

  return ({ row: old, facts = {} }, incoming) => {
    const member = objectOfRow(shape, arrival.kind === "patch" ? defined({ ...old, ...incoming }) : incoming);
    const statement = statementFor(member, incoming);
    if (!old) return firstRow(options, arrival, statement, incoming);

    const held = { row: old, facts };
    const isSameMember = objectOfRow(shape, old) === member;
    const age = version ? compareVersions(incoming[version], old[version]) : 0;
    if (age < 0 || (age === 0 && arrival.isOldest)) {
      return isSameMember ? mergeOlder(options, held, statement, incoming, arrival) : { ...held, outdated: true };
    }
    if (!isSameMember) {
      const defaults = filterFields(member.shape, (field) => arrival.kind === "patch" && hasDefault(field));
      const row = { ...mapFields(defaults, (field) => zero(field)), ...defined(incoming) };
      return { ...firstRow(options, arrival, statement, row), outdated: true };
    }
    const hasNothingToKeep = arrival.kind === "list" && !listShape && !facts.detail && !facts.versions;
    if (hasNothingToKeep) return firstRow(options, arrival, statement, incoming);
    return mergeNewer(options, held, statement, incoming, arrival);
  };
}
