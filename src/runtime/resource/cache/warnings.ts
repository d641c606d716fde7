import { type Fields, isPlain, own, toList } from "../../data/fields";
import { equal } from "../../data/immutable";
import { at } from "../../diagnostics/errors";
import { log } from "../../diagnostics/log";
import type { RowAddress } from "../../model/changed-rows";
import { idKey, idOf } from "../../model/identifier";
import { describe } from "../../shape/describe";
import { objectOf } from "../../shape/members";
import { knownKeys } from "../../shape/schema";
import { isComparable } from "./merge/version";
import type { Owner } from "./owner";
import { type RowKey, rowKey } from "./tables/models";
import type { Tables } from "./tables/tables";

/** What it takes to warn of a resource that is set up wrongly. It exists in development alone. */
export class Warnings implements Owner {
  /** The fields of replies that the shape lacks, and that `replace` therefore cannot send back. */
  private readonly strayFields = new Set<string>();
  /** The parent that gave each row. Absent once that has led to its warning. */
  private parents? = new Map<RowKey, string>();
  private hasWarnedOfRepeatedId = false;

  constructor(private readonly tables: Tables) {}

  private warn(action: string, text: string): void {
    const { scope, name } = this.tables.store;
    log(scope, "warn", at(action ? `${name}.${action}` : name, text));
  }

  noteStrayFields(rows: readonly unknown[]): void {
    const { shape, listShape } = this.tables.options;
    const object = objectOf(shape);
    if (object.def.catchall) return;
    const known = new Set([...knownKeys(object), ...(listShape ? knownKeys(objectOf(listShape)) : [])]);
    for (const row of rows.filter(isPlain)) {
      for (const key in row) {
        if (!known.has(key)) this.strayFields.add(key);
      }
    }
  }

  warnOfStrayFields(): void {
    if (!this.strayFields.size) return;
    const problem = `replies had ${[...this.strayFields].join(", ")}, which the shape lacks, so this PUT may erase them.`;
    this.warn("replace", `${problem} Add them to the shape, or use update.`);
  }

  /** Warns once, when two parents have brought different rows under one id. `old` is the row that a read replaces. */
  noteParent(address: RowAddress, parent: string, old: Fields | undefined, row: Fields): void {
    const earlier = this.parents?.get(rowKey(address));
    this.parents?.set(rowKey(address), parent);
    if (!old || !earlier || earlier === parent || equal(old, row)) return;
    this.parents = undefined;
    const problem = `the parents ${earlier} and ${parent} have different rows with the id ${describe(address.id)}, and one has replaced the other.`;
    this.warn("", `${problem} If ids are unique only within a parent, set perParent: true.`);
  }

  /** Warns once, when one reply has several rows under an id. They show as one. */
  warnOfRepeatedId(rows: readonly Fields[]): void {
    if (this.hasWarnedOfRepeatedId) return;
    const { identifier } = this.tables.rows;
    const seen = new Set<unknown>();
    for (const row of rows) {
      const key = idKey(idOf(row, identifier));
      if (seen.has(key)) {
        this.hasWarnedOfRepeatedId = true;
        const id = toList(identifier!).map((field) => `${field} ${describe(row[field])}`);
        const problem = `a list has several rows with ${id.join(" and ")}, which show as one.`;
        return this.warn("", `${problem} Set identifier to the field, or the fields, that tell its rows apart.`);
      }
      seen.add(key);
    }
  }

  warnOfUselessVersion(row: Fields | undefined): void {
    const { version = "" } = this.tables.options;
    if (isComparable(own(row, version))) return;
    const problem = `version names "${version}", which is ${describe(own(row, version))}, so replies are ordered by their requests alone.`;
    this.warn("", `${problem} Name a number or an instant.`);
  }

  rename(from: RowAddress): void {
    this.forget([rowKey(from)]);
  }

  forget(keys: readonly RowKey[]): void {
    for (const key of keys) this.parents?.delete(key);
  }

  reset(): void {
    this.parents?.clear();
  }
}
