import { type Fields, isList, isPlain } from "../../data/fields";
import type { Chunks } from "./chunks";

/** What a stored text is written in: a format of this module, and a version of the app's store. */
export interface StoredEdition {
  /** 1 for a store, and 2 for a resource. A release that raises it must still read every earlier one. */
  format: number;
  version: number;
}

/** The format of either kind of store with a long list. It has the same models, and `chunks`. */
const CHUNKED_FORMAT = 3;

/** Each chunk has a line of its own, so that a reader can pass over those it knows without parsing them. */
const CHUNKS_START = ',"chunks":[\n';
const CHUNKS_SEPARATOR = ",\n";
const CHUNKS_END = "\n]}";

/** What was stored comes from a later release of the app, or of this module. */
export class NewerData extends Error {}

/** `models` is in devalue's flat form. */
export function writeStored({ format, version }: StoredEdition, models: string, chunks: readonly string[]): string {
  if (!chunks.length) return `{"format":${format},"version":${version},"models":${models}}`;
  const head = `{"format":${CHUNKED_FORMAT},"version":${version},"models":${models}`;
  return head + CHUNKS_START + chunks.join(CHUNKS_SEPARATOR) + CHUNKS_END;
}

/** A storage that parses what it hands back has taken the line breaks out. */
function parse(text: string): { stored: Fields; chunks?: string[] } {
  const start = text.endsWith(CHUNKS_END) ? text.indexOf(CHUNKS_START) : -1;
  if (start >= 0) {
    const chunks = text.slice(start + CHUNKS_START.length, -CHUNKS_END.length).split(CHUNKS_SEPARATOR);
    return { stored: JSON.parse(`${text.slice(0, start)}}`) as Fields, chunks };
  }
  const parsed: unknown = JSON.parse(text);
  const stored = isPlain(parsed) ? parsed : {};
  return { stored, chunks: isList(stored.chunks) ? stored.chunks.map((chunk) => JSON.stringify(chunk)) : undefined };
}

/** Throws the reason when the text is not a stored form that this release, at `current`, can read. */
export function readStored(text: string, current: StoredEdition, reader: Chunks): StoredEdition & { models: Fields } {
  const { stored, chunks } = parse(text);
  const { format, version, models } = stored;
  if (typeof format !== "number" || typeof version !== "number") throw new Error("it has no format and version.");
  if (format > current.format && !(format === CHUNKED_FORMAT && chunks)) {
    throw new NewerData(`it has format ${format}, which this release does not read for this store.`);
  }
  if (version > current.version) {
    throw new NewerData(`it has version ${version}, and the store has version ${current.version}.`);
  }
  const values = reader.join(models, chunks ?? []);
  if (!isPlain(values)) throw new Error("it has no models.");
  return { format, version, models: values };
}
