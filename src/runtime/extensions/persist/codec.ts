import { type Fields, isPlain } from "../../data/fields";
import type { Cell } from "../../model/cell";
import { findCache, upgradeStored } from "../../resource/index";
import type { StoreInstance } from "../../scope/instance";
import { type Chunk, Chunks, textOf } from "./chunks";
import type { Pace } from "./pace";
import { andThen, type Awaitable } from "./storage";
import { writeStored } from "./stored-form";
import { type Migrate, readModels, type StoredModels } from "./stored-models";

/** Turns one store's models into the stored text, and back. It remembers the parts that it has seen, to skip them. */
export interface Codec {
  decode(text: string): Awaitable<StoredModels>;
  /** It is synchronous, unless it takes so long that other tasks must run meanwhile. */
  encode(models: Fields): Awaitable<string>;
}

interface CodecOptions {
  version: number;
  migrate?: Migrate;
  pace: Pace;
}

export function createCodec(
  store: StoreInstance,
  cells: Record<string, Cell>,
  { version, migrate, pace }: CodecOptions,
): Codec {
  const cache = findCache(store);
  const edition = { format: cache ? 2 : 1, version };
  const upgrade = cache && ((models: Fields) => upgradeStored(cache, models));
  const chunks = new Chunks();
  const fitting = new WeakSet<object>();

  function encodeChunk(chunk: Chunk): void {
    textOf(chunk);
    for (const item of chunk.items) if (isPlain(item)) fitting.add(item);
  }

  return {
    decode: (text) => readModels(text, cells, { ...edition, migrate, upgrade, chunks, fitting }),
    encode(models) {
      const parts = chunks.split(models, !!cache || "realtime" in store.extensions);
      const unwritten = parts.chunks.filter(({ text }) => text === undefined);
      return andThen(pace.each(unwritten, encodeChunk), () =>
        writeStored(edition, parts.text, parts.chunks.map(textOf)),
      );
    },
  };
}
