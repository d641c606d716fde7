import type { Operation } from "../operation";
import { nounsOf } from "../path";
import {
  fieldsOf,
  hasFlag,
  isRow,
  isSame,
  membersOf,
  objectOf,
  resolve,
  type Schema,
  typeOf,
  withoutNull,
} from "../schema";
import { singular, squash } from "../words";

// Where a reply or a body has its rows.

export const LIST_KEYS =
  /^(?:data|items|results?|content|records|rows|values?|list|entries|elements|hits|docs|(?:hydra)?member|objects|resources|collection|nodes|payload)$/;
const SIDE_LISTS = /^(?:errors|warnings|links|included|meta)$/;
const ITEM_KEYS = /^(?:data|item|result|record|payload|response|resource)$/;

/** What an envelope says beside its rows. */
const ABOUT_THE_REPLY =
  /^(?:ok|success|status|code|statuscode|msg|message|errors?|warnings|meta|metadata|links|included|jsonapi|object|kind|etag|timestamp|requestid|odata.*|hydra.*)$|pag(?:e|ing|ination)|total|count$|cursor|^next|^prev|^has|limit|offset|^size$|^skip$/;

/** A field at any depth of an envelope. */
export interface Spot {
  keys: string[];
  schema: Schema;
  /** Every reply has it. */
  isCertain: boolean;
}

export interface ListReply {
  keys: string[];
  row: Schema;
  isCertain: boolean;
}

/** The fields of an envelope, and of the objects in it that are no rows. Outer ones come first. */
export function spotsOf(envelope: Schema | undefined): Spot[] {
  const spots: Spot[] = envelope ? [{ keys: [], schema: envelope, isCertain: true }] : [];
  for (const { keys, schema, isCertain } of spots) {
    const fields = objectOf(schema)?.fields;
    if (!fields || keys.length === 3 || (keys.length && fields.has("id")) || spots.length > 1000) continue;
    for (const [key, field] of fields) {
      const isGiven = field.required && !hasFlag(field.schema, "nullable");
      spots.push({ keys: [...keys, key], schema: field.schema, isCertain: isCertain && isGiven });
    }
  }
  return spots.slice(1);
}

/** The schema of a list's rows. */
export function rowsIn(schema: Schema | undefined): Schema | undefined {
  const list = schema && resolve(schema);
  return list?.kind === "array" && !list.prefix && isRow(list.items) ? withoutNull(list.items) : undefined;
}

export function isSameNoun(one: string, other = ""): boolean {
  return squash(singular(one)) === squash(singular(other));
}

export function isAboutTheReply(key: string): boolean {
  return ABOUT_THE_REPLY.test(squash(key));
}

/** Some APIs take a row or a list of rows at one URL. A resource sends the row. */
export function singleOf(schema: Schema | undefined): Schema | undefined {
  const members = schema ? membersOf(schema) : [];
  const [only, ...others] = members.filter((member) => resolve(member).kind !== "array");
  return members.length > 1 && only && !others.length ? only : schema;
}

/** Nothing where the reply is no list, or is one thing that has a list, as a user has roles. */
export function findList(operation: Operation): ListReply | undefined {
  const { reply, steps } = operation;
  const envelope = singleOf(reply.schema);
  if (envelope !== reply.schema) {
    // It is a page or a bare list, and a dotted path leaves a bare list as it is.
    const paged = findList({ ...operation, reply: { ...reply, schema: envelope } });
    return paged && { ...paged, isCertain: true };
  }
  const bare = rowsIn(reply.schema);
  if (bare) return { keys: [], row: bare, isCertain: true };
  const names = [...fieldsOf(reply.schema).keys()];
  if (names.includes("uuid") || (names.includes("id") && !names.some((name) => /total|^next/i.test(name)))) return;

  const noun = nounsOf(steps).at(-1);
  const isSideList = (key: string): boolean => SIDE_LISTS.test(squash(key)) && !isSameNoun(key, noun);
  const lists = spotsOf(reply.schema).filter(({ keys, schema }) => rowsIn(schema) && !keys.some(isSideList));
  const isAlone = ({ keys }: Spot): boolean =>
    lists.length === 1 && keys.length < 3 && names.every((name) => name === keys[0] || isAboutTheReply(name));
  const found =
    lists.find(({ keys }) => isSameNoun(keys.at(-1)!, noun)) ??
    lists.find(({ keys }) => keys.every((key) => LIST_KEYS.test(squash(key)))) ??
    lists.find(isAlone);
  return found && { keys: found.keys, row: rowsIn(found.schema)!, isCertain: found.isCertain };
}

/** Whether an object has most of a row's fields, and mostly those. */
export function isLike(schema: Schema | undefined, row: Schema): boolean {
  if (!schema || !isRow(schema)) return false;
  if (isSame(schema, row)) return true;
  const [own, wanted] = [fieldsOf(schema), fieldsOf(row)];
  const shared = [...own.keys()].filter((name) => wanted.has(name));
  return shared.length > 0 && shared.length >= Math.min(own.size, wanted.size) * 0.6;
}

export interface ItemReply {
  /** The key of its envelope. */
  key?: string;
  row: Schema;
  /** The envelope holds more than the row, like a token that is shown once. */
  hasMore?: boolean;
}

/** The row in the reply of an operation on one row. `listed` is that row as a list has it. */
export function findItem({ reply: { schema } }: Operation, listed: Schema, noun: string): ItemReply | undefined {
  if (!schema || !isRow(schema)) return;
  const fields = [...fieldsOf(schema)];
  const [key, field] =
    fields.find(([name, { schema: inner }]) => {
      const isNamedSo = ITEM_KEYS.test(squash(name)) || isSameNoun(name, noun);
      // A row may have a field that is called like its envelope.
      const isOnlyContent = fields.every(([other]) => other === name || isAboutTheReply(other));
      if (isOnlyContent && isSame(inner, listed) && !isSame(schema, listed)) return true;
      return isRow(inner) && !fieldsOf(listed).has(name) && (isNamedSo || isSame(inner, listed));
    }) ?? [];
  if (key === undefined || (fieldsOf(schema).has("id") && isLike(schema, listed))) return { row: withoutNull(schema) };
  const hasMore = fields.some(([name]) => name !== key && !isAboutTheReply(name));
  return { key, row: withoutNull(field!.schema), hasMore };
}

/** The key of a body like `{ "ticket": { … } }`. */
export function findWrap(body: Schema | undefined, row: Schema): string | undefined {
  const [only, ...others] = objectOf(body)?.fields ?? [];
  if (!only || others.length) return;
  const [key, { schema }] = only;
  return key && typeOf(schema) === "object" && isRow(schema) && !fieldsOf(row).has(key) ? key : undefined;
}
