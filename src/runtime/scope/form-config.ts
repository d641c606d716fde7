import type { core } from "zod";

/** A function is called each time the message shows, so it may read the current language. */
type Message = string | (() => string);

/** All that a form says by itself. Each is written for visitors. */
export interface FormMessages {
  /** A required field is empty, and its schema has no message of its own. */
  required: Message;
  /** Any other value that a schema with no message of its own refuses. `undefined` leaves the words to Zod. */
  invalid: string | ((issue: core.$ZodRawIssue) => string | undefined);
  /** A field was emptied, and a PATCH has no way to say so. */
  cannotClear: Message;
  /** The server refused a field, in words that are not for visitors. */
  refused: Message;
  /** The save failed, and the server gave no reason that a visitor can use. */
  notSaved: Message;
  /** A field was edited before any reply gave its value, which is still loading. */
  stillLoading: Message;
  /** That value has come, and is not the one that the edit was made on. */
  loadedSince: Message;
  /** Under `locking`: at a field that has a conflict. */
  conflict?: Message;
  /** Under `locking`: the row has changed, and nothing was saved. */
  changedSince?: Message;
  /** A save has failed after the form went on to another row. */
  previousNotSaved?: Message;
  /** From `errorMessage` alone: a write was saved, and its reply does not fit the shape. */
  savedUnread?: Message;
}

/** A message, and the dotted path of its field. `"$form"` is the name for what belongs to no field. */
export interface FormIssue {
  name: string;
  message: string;
}

/** What one form can set, and `configureStores({ form })` for all. */
export interface FormConfig {
  /** Replaces what the form says by itself. */
  messages?: Partial<FormMessages>;
  /** Reads the body of a 4xx reply: messages by path, or issues. With `undefined`, the known styles are tried. */
  mapErrors?(data: unknown): Record<string, string | readonly string[] | undefined> | readonly FormIssue[] | undefined;
  /** Starts the fields that have no default as empty, not as 0 or as the first option. Default: `false`. */
  blank?: boolean;
}
