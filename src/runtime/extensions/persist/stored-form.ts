import { stringify, unflatten } from "devalue";
import { type Fields, isPlain } from "../../data/fields";
import { ENTRIES, fromEntries, toEntries } from "../../data/proto";

/** The number of this layout. A release that changes it must still read every earlier one. */
const FORMAT = 1;

/** What was stored comes from a later release of the app, or of this module. */
export class NewerData extends Error {}

export function writeStored(version: number, models: Fields): string {
  return `{"format":${FORMAT},"version":${version},"models":${stringify(models, { [ENTRIES]: toEntries })}}`;
}

/** Throws the reason when the text is not a stored form that this release, at `current`, can read. */
export function readStored(text: string, current: number): { version: number; models: Fields } {
  const stored: unknown = JSON.parse(text);
  const { format, version, models }: Fields = isPlain(stored) ? stored : {};
  if (typeof format !== "number" || typeof version !== "number") throw new Error("it has no format and version.");
  if (format > FORMAT) throw new NewerData(`it has format ${format}, and this release reads format ${FORMAT}.`);
  if (version > current) throw new NewerData(`it has version ${version}, and the store has version ${current}.`);
  const values: unknown = unflatten(models as unknown[], { [ENTRIES]: fromEntries });
  if (!isPlain(values)) throw new Error("it has no models.");
  return { version, models: values };
}
