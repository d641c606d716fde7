import { stringify, unflatten } from "devalue";
import { ENTRIES, fromEntries } from "../../data/entries";
import { type Fields, isPlain } from "../../data/fields";
import { toEntries } from "../../data/proto";

/** What a stored text is written in: a format of this module, and a version of the app's store. */
export interface StoredEdition {
  /** A release that raises it must still read every earlier one. */
  format: number;
  version: number;
}

/** What was stored comes from a later release of the app, or of this module. */
export class NewerData extends Error {}

export function writeStored({ format, version }: StoredEdition, models: Fields): string {
  return `{"format":${format},"version":${version},"models":${stringify(models, { [ENTRIES]: toEntries })}}`;
}

/** Throws the reason when the text is not a stored form that this release, at `current`, can read. */
export function readStored(text: string, current: StoredEdition): StoredEdition & { models: Fields } {
  const stored: unknown = JSON.parse(text);
  const { format, version, models }: Fields = isPlain(stored) ? stored : {};
  if (typeof format !== "number" || typeof version !== "number") throw new Error("it has no format and version.");
  if (format > current.format) {
    throw new NewerData(`it has format ${format}, and this release reads format ${current.format}.`);
  }
  if (version > current.version) {
    throw new NewerData(`it has version ${version}, and the store has version ${current.version}.`);
  }
  const values: unknown = unflatten(models as unknown[], { [ENTRIES]: fromEntries });
  if (!isPlain(values)) throw new Error("it has no models.");
  return { format, version, models: values };
}
