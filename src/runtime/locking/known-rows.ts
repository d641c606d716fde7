import type { ActionPlugin, Exchange, Run } from "../action/context";
import { invoke } from "../action/invoke";
import type { PreparedRequest } from "../action/request";
import { createStatus } from "../action/subscriber";
import type { Fields } from "../data/fields";
import { equal } from "../data/immutable";
import { stableKey } from "../data/key";
import { EXPLAINS } from "../diagnostics/environment";
import { at, ShapeError } from "../diagnostics/errors";
import {
  addressOf,
  metadataAt,
  readFor,
  type ResourceCache,
  type ResourceCall,
  rowAt,
  rowsOfWrite,
  writeToRows,
} from "../resource/index";

/** A row as the server had it at some time. */
export interface KnownRow {
  row: Fields;
  etag?: string;
  /** The request that has loaded it just now, with the row as its data. */
  exchange?: Exchange;
}

type RowRequest = Pick<PreparedRequest, "params" | "query">;

interface LoadCall extends ResourceCall {
  onLoaded?(known: KnownRow): void;
}

/** The newest rows that a resource knows of, and their ETags. */
export class KnownRows {
  /** A row's object never changes. So a list or an event that brings a newer row leaves the old ETag behind. */
  private readonly etags = new WeakMap<Fields, { etag: string; query: string }>();

  constructor(private readonly cache: ResourceCache) {}

  private confirmed({ params }: RowRequest): { row?: Fields; isOfOneVersion: boolean } {
    const { cache } = this;
    const address = cache.identity.locate(addressOf(cache, params));
    return { row: rowAt(cache, address), isOfOneVersion: !metadataAt(cache, address)?.versions };
  }

  /** A light list may have brought a new version without the fields that have changed. Such a row says nothing. */
  cached(prepared: RowRequest): KnownRow | undefined {
    const { row, isOfOneVersion } = this.confirmed(prepared);
    if (!row || !isOfOneVersion) return;
    const tagged = this.etags.get(row);
    return { row, etag: tagged?.query === stableKey(prepared.query ?? {}) ? tagged.etag : undefined };
  }

  /** Asks the server. The row goes into the store too, so that the page shows what the write has met. */
  async load(run: Pick<Run, "action" | "call"> & Partial<Run>, { params }: RowRequest): Promise<KnownRow> {
    const { get } = this.cache.store.actions;
    if (!get) {
      const advice = EXPLAINS && "Give the resource a get route.";
      throw new ShapeError(at(run.action.where, "locking has no way to load the row. Nothing was sent.", advice));
    }
    let loaded: KnownRow | undefined;
    const read: LoadCall = {
      ...readFor(run.call, params),
      signal: run.signal,
      background: true,
      onLoaded(known) {
        loaded = known;
      },
    };
    await invoke(get, read, { force: true, owner: read, status: createStatus() });
    if (loaded) return loaded;
    throw new ShapeError(at(run.action.where, "the reply of get has no row, which locking needs. Nothing was sent."));
  }

  /** Lets an action's replies leave their ETags. */
  watching(plugin: ActionPlugin): ActionPlugin["plan"] {
    return (run, planned, exchange, prepared) => {
      const plan = plugin.plan!(run, planned, exchange, prepared);
      const write = writeToRows(planned);
      const [replied] = rowsOfWrite(write);
      const { etag } = exchange.response.headers;
      if (replied) {
        const response = { ...exchange.response, data: write!.data };
        (run.call as LoadCall).onLoaded?.({ row: replied, etag, exchange: { ...exchange, response, unwrapped: true } });
      }
      return {
        ...plan,
        result: () => {
          const { row } = this.confirmed(prepared);
          // The cache may have kept other values than the reply's, and the ETag does not stand for those.
          const isAsReplied = row && replied && Object.keys(replied).every((key) => equal(replied[key], row[key]));
          if (etag && isAsReplied) this.etags.set(row, { etag, query: stableKey(prepared.query ?? {}) });
          return plan.result!();
        },
      };
    };
  }
}
