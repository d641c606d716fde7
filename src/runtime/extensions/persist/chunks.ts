import { stringify, unflatten } from "devalue";
import { ENTRIES, fromEntries } from "../../data/entries";
import { type Fields, isList } from "../../data/fields";
import { toEntries } from "../../data/proto";

// Writing and reading a long list takes longer than a frame. So where replies and events keep changing it, it is stored
// in chunks, and a chunk whose items are the same as last time keeps its text.

/** Under this type name the models have a list whose items are in chunks. */
const CHUNKS = "ShapestoreChunks";
const LONG_LIST = 500;
const CHUNK_SIZE = 100;
/** A shorter chunk is joined with its neighbours, or a list that grows by single rows would have one for each. */
const MIN_CHUNK_SIZE = 25;

export interface Chunk {
  items: readonly unknown[];
  /** Absent until it is first written. */
  text?: string;
}

const REDUCERS = { [ENTRIES]: toEntries };
const REVIVERS = { [ENTRIES]: fromEntries };

export function textOf(chunk: Chunk): string {
  chunk.text ??= stringify(chunk.items, REDUCERS);
  return chunk.text;
}

/** Turns models into devalue's form and back. It knows the chunks of the last text that it has written or read. */
export class Chunks {
  private known: readonly Chunk[] = [];

  /** The models without their long lists, as text, and the chunks of those lists. */
  split(models: Fields, splitsLists: boolean): { text: string; chunks: Chunk[] } {
    const byFirstItem = new Map<unknown, Chunk[]>();
    for (const chunk of this.known) {
      const [first] = chunk.items;
      if (chunk.items.length >= MIN_CHUNK_SIZE) byFirstItem.set(first, [...(byFirstItem.get(first) ?? []), chunk]);
    }

    const chunks: Chunk[] = [];
    function toChunks(list: unknown): unknown {
      if (!splitsLists || !isList(list) || list.length <= LONG_LIST) return undefined;
      const start = chunks.length;
      let fresh: unknown[] | undefined;
      for (let at = 0; at < list.length;) {
        const same = byFirstItem
          .get(list[at])
          ?.find(({ items }) => items.every((item, index) => item === list[at + index]));
        if (same) {
          chunks.push(same);
          fresh = undefined;
          at += same.items.length;
          continue;
        }
        if (!fresh || fresh.length === CHUNK_SIZE) {
          fresh = [];
          chunks.push({ items: fresh });
        }
        fresh.push(list[at]);
        at++;
      }
      return [start, chunks.length];
    }
    const text = stringify(models, { ...REDUCERS, [CHUNKS]: toChunks });
    this.known = chunks;
    return { text, chunks };
  }

  /** The models, from their flat form and the texts of their chunks. */
  join(flat: unknown, texts: readonly string[]): unknown {
    const byText = new Map(this.known.map((chunk) => [chunk.text, chunk]));
    const chunks = texts.map(
      (text) => byText.get(text) ?? { text, items: unflatten(JSON.parse(text) as unknown[], REVIVERS) as unknown[] },
    );
    function fromChunks([start, end]: [number, number]): unknown[] {
      if (end > chunks.length) throw new Error("a part of a list is missing.");
      return ([] as unknown[]).concat(...chunks.slice(start, end).map(({ items }) => items));
    }
    const models: unknown = unflatten(flat as unknown[], { ...REVIVERS, [CHUNKS]: fromChunks });
    this.known = chunks;
    return models;
  }
}
