import type { Fields } from "../../../data/fields";
import type { RowAddress } from "../../../model/changed-rows";
import type { Owner } from "../owner";
import { type RowKey, rowKey } from "../tables/models";
import { currentOf, rowAt, type Tables, untracked } from "../tables/tables";

/** A write to a row, which the lists that were loaded before it do not know of. */
export interface RecentWrite extends RowAddress {
  /** The scope's clock as it was confirmed. 0 while it is only optimistic. */
  at: number;
  parent?: string;
  /** The row as the lists know it. Absent for a new one. */
  before?: Fields;
  /** The list that was current then, or that the row was created in. */
  list?: string;
  created?: boolean;
  createdAt?: number;
}

interface WriteDetails extends Pick<RecentWrite, "at" | "parent"> {
  /** For a create: the list that it was made in. */
  createdIn?: string;
}

/** The last write to each row, by this tab or, in an event, by anyone. */
export class RecentWrites implements Owner {
  private readonly writes = new Map<RowKey, RecentWrite>();
  /** The scope's clock as a page last landed. */
  private lastLanding = 0;

  constructor(private readonly tables: Tables) {}

  get isEmpty(): boolean {
    return !this.writes.size;
  }

  all(): Iterable<Readonly<RecentWrite>> {
    return this.writes.values();
  }

  of(address: RowAddress): Readonly<RecentWrite> | undefined {
    return this.writes.get(rowKey(address));
  }

  wasWrittenSince(address: RowAddress, time: number): boolean {
    return (this.of(address)?.at ?? 0) > time;
  }

  /** Call it before the write shows. It returns the function that takes the note back. */
  note(address: RowAddress, { at, parent, createdIn }: WriteDetails): () => void {
    const key = rowKey(address);
    const earlier = this.writes.get(key);
    // Until a page lands, the lists know the row as it was before the first of several writes.
    const continues = earlier && earlier.at > this.lastLanding;
    this.writes.set(key, {
      group: address.group,
      id: address.id,
      at: Math.max(at, earlier?.at ?? 0),
      parent: parent ?? earlier?.parent,
      before: continues ? earlier.before : rowAt(this.tables, address),
      list: createdIn ?? (earlier?.created ? earlier.list : currentOf(this.tables).list),
      created: !!createdIn || earlier?.created,
      createdAt: createdIn ? at : earlier?.createdAt,
    });
    return () => {
      if (earlier) this.writes.set(key, earlier);
      else this.writes.delete(key);
    };
  }

  noteLanding(): void {
    this.lastLanding = this.tables.store.scope.clock;
  }

  /** The rows that were written and are gone, as a temporary one is after its create. */
  orphans(): RowKey[] {
    return [...this.writes].filter(([, write]) => !rowAt(this.tables, write, untracked)).map(([key]) => key);
  }

  rename(from: RowAddress, to: RowAddress): void {
    const write = this.of(from);
    if (write) this.writes.set(rowKey(to), { ...write, id: to.id });
  }

  forget(keys: readonly RowKey[]): void {
    for (const key of keys) this.writes.delete(key);
  }

  reset(): void {
    this.writes.clear();
  }
}
