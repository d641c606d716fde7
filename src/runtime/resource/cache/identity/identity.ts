import type { Fields } from "../../../data/fields";
import type { RowAddress } from "../../../model/changed-rows";
import { isWriting, tick } from "../../../model/commit";
import { isSameId } from "../../../model/identifier";
import { realId } from "../../../optimistic/temporary-ids";
import type { Owner } from "../owner";
import { type RowKey, rowKey } from "../tables/models";
import { groupOf, metadataAt, type Reader, rowAt, type Tables, tracked, untracked } from "../tables/tables";

/** A row's change of id, kept while a request that began before it is open. */
interface Rename {
  from: RowAddress;
  to: unknown;
  /** The scope's clock as it was confirmed. */
  at: number;
}

/** A rename that has been sent, and not answered. */
interface PendingRename {
  from: RowAddress;
  /** It asks for an id that the row had before. */
  goesBack: boolean;
  ended: Promise<unknown>;
}

/** Which row an id stands for: after a create, under the server's spelling, and during and after a rename. */
export class Identity implements Owner {
  private renames: readonly Rename[] = [];
  /** By the address that each asks for. */
  private readonly pendingRenames = new Map<RowKey, PendingRename>();
  /** The scope's clock as a row first came, while a write was open. */
  private readonly firstSeen = new Map<RowKey, number>();

  constructor(private readonly tables: Tables) {}

  /** Where the row with this id is now. */
  locate({ group, id }: RowAddress, read: Reader = untracked): RowAddress {
    const { tables, pendingRenames } = this;
    const visited = new Set<RowKey>();
    let address = { group, id: realId(tables.store.scope, id) };
    const rename = pendingRenames.size ? pendingRenames.get(rowKey(address)) : undefined;
    if (rename?.goesBack && rowAt(tables, rename.from, read)) return rename.from;
    while (!rowAt(tables, address, read) && !visited.has(rowKey(address))) {
      visited.add(rowKey(address));
      address = { group, id: metadataAt(tables, address, read)?.sameAs ?? address.id };
    }
    return address;
  }

  /** The row for a detail page. It is reactive. */
  wholeRow(parent: string | undefined, id: unknown, read = tracked): Fields | undefined {
    const address = this.locate({ group: groupOf(this.tables, parent), id }, read);
    const metadata = metadataAt(this.tables, address, read);
    return metadata?.partial || metadata?.goneFrom?.includes(parent!) ? undefined : rowAt(this.tables, address, read);
  }

  get hasRenames(): boolean {
    return this.renames.length > 0;
  }

  /** The id that a row has now, given the one that it had at some time of the scope's clock. */
  idSince({ group, id }: RowAddress, time: number): unknown {
    let current = id;
    for (const { from, to, at } of this.renames) {
      if (at > time && from.group === group && isSameId(from.id, current)) current = to;
    }
    return current;
  }

  wasRenamedSince(address: RowAddress, time: number): boolean {
    return this.renames.some(({ from, at }) => at > time && rowKey(from) === rowKey(address));
  }

  /**
   * A list that is read during a rename may have the new id already. It shows the row under its old one until the
   * reply, so that the row is there once. This returns the function to call then, unless `id` is no new one.
   */
  beginRename(from: RowAddress, id: unknown): (() => void) | undefined {
    const to = { ...from, id };
    const key = rowKey(to);
    if (id == null || key === rowKey(from) || rowAt(this.tables, to) || this.pendingRenames.has(key)) return;
    let end: () => void;
    const ended = new Promise<void>((resolve) => {
      end = resolve;
    });
    this.pendingRenames.set(key, { from, goesBack: rowKey(this.locate(to)) === rowKey(from), ended });
    return () => {
      this.pendingRenames.delete(key);
      end();
    };
  }

  /** The id under which a row is shown while its rename to this address is on its way. */
  idBeforeRename(address: RowAddress): unknown {
    return this.pendingRenames.size ? this.pendingRenames.get(rowKey(address))?.from.id : undefined;
  }

  /** Resolves when the rename of this row that is on its way has ended. */
  whenRenamed(address: RowAddress): Promise<unknown> | undefined {
    return [...this.pendingRenames.values()].find(({ from }) => rowKey(from) === rowKey(address))?.ended;
  }

  /** Call it before rows are committed. One that is new may be the row of a write that is still open. */
  noteSeen(addresses: readonly RowAddress[]): void {
    const { store } = this.tables;
    if (!isWriting(store)) return this.firstSeen.clear();
    for (const address of addresses) {
      if (!rowAt(this.tables, address)) this.firstSeen.set(rowKey(address), store.scope.clock);
    }
  }

  /** When a row first came, if that was during a write. */
  firstSeenAt(address: RowAddress): number | undefined {
    return this.firstSeen.get(rowKey(address));
  }

  rename(from: RowAddress, to: RowAddress): void {
    const { scope, open } = this.tables.store;
    const [oldestRequest] = open;
    const stillNeeded = this.renames.filter(({ at }) => oldestRequest && at > oldestRequest.began);
    this.renames = [...stillNeeded, { from, to: to.id, at: tick(scope) }];
    const firstSeen = this.firstSeenAt(from);
    if (firstSeen) this.firstSeen.set(rowKey(to), firstSeen);
  }

  forget(keys: readonly RowKey[]): void {
    for (const key of keys) this.firstSeen.delete(key);
  }

  reset(): void {
    this.renames = [];
    this.firstSeen.clear();
  }
}
