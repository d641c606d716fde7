import type { ActionState, Exchange } from "../action/context";
import { type Fields, filterFields, isNested, isPlain, own } from "../data/fields";
import { equal } from "../data/immutable";
import { mergeThreeWay } from "../data/three-way";
import type { RowAddress } from "../model/changed-rows";
import {
  cacheOf,
  fieldsThatFit,
  parseWireRow,
  type ResourceCache,
  rowInReply,
  rowKey,
  withValues,
} from "../resource/index";
import { fieldsOfWrite, layoutFor, type Write } from "./merge-write";

// A write that is made while an earlier one to its row is on its way stands on the row before both. What the earlier
// one changes is its author's own, and must not look like someone else's change.

/** What a write has done to its row. */
export interface OwnChange {
  before: Fields;
  after: Fields;
  /** The fields that it sent, where those have the row's types. */
  sent: Fields;
}

export function changeBy(action: ActionState, { basis, prepared }: Write, exchange: Exchange): OwnChange {
  const cache = cacheOf(action.store);
  const sent = fieldsThatFit(cache.options.shape, prepared.body);
  const replied = rowInReply(action, exchange, prepared.params);
  const cleared = filterFields(fieldsOfWrite(action, prepared) ?? {}, (value) => value === undefined);
  const after = { ...basis.row, ...cleared, ...sent, ...(isPlain(replied) && parseWireRow(cache, replied)) };
  return { before: basis.row, after, sent };
}

/** The same write, had it been made after the change. */
export function advance(action: ActionState, { basis, prepared }: Write, { before, after, sent }: OwnChange): Write {
  const how = { layout: layoutFor(action), isReply: true };
  const { value: row } = mergeThreeWay(
    { base: before, mine: basis.row, theirs: after },
    { ...how, choose: () => "theirs" },
  );

  // Items that both add get the ids that the first has brought them.
  const body = fieldsOfWrite(action, prepared) ?? {};
  const mine = filterFields(body, (value, key) => isNested(value) && isNested(own(sent, key)));
  const sharedOf = (fields: Fields): Fields => filterFields(fields, (_, key) => Object.hasOwn(mine, key));
  const versions = { base: sharedOf(sent), mine, theirs: sharedOf(after) };
  const { value } = mergeThreeWay(versions, { ...how, choose: () => "mine" });
  const changed = filterFields(value, (item, key) => !equal(item, mine[key]));
  return { basis: { ...basis, row }, prepared: withValues(action, prepared, changed) };
}

/** A place in the line of a resource's changes. Only the writes that wait hold one, so the line needs no clearing. */
export interface Mark {
  next?: Mark & { address: RowAddress; change: OwnChange };
}

/** The changes of one tab's writes, for those of its writes that were made before them. */
export class OwnWrites {
  private last: Mark = {};

  constructor(private readonly cache: ResourceCache) {}

  mark(): Mark {
    return this.last;
  }

  note(address: RowAddress, change: OwnChange): void {
    this.last.next = { address, change };
    this.last = this.last.next;
  }

  since(mark: Mark, address: RowAddress): OwnChange[] {
    const keyOf = (other: RowAddress): unknown => rowKey(this.cache.identity.locate(other));
    const changes: OwnChange[] = [];
    for (let { next } = mark; next; next = next.next) {
      if (keyOf(next.address) === keyOf(address)) changes.push(next.change);
    }
    return changes;
  }
}
