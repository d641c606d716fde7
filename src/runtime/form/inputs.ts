import type { VNode } from "vue";
import { type Fields, toList } from "../data/fields";

/** The fields of `Values` that can hold a `Kind`. */
type KeysOf<Values, Kind> = { [Key in keyof Values]-?: [Kind] extends [Values[Key]] ? Key : never }[keyof Values];

/**
 * The date fields of `values`, or of a row in them, as the text of an input of that `type`. A date input shows the day
 * in UTC, and a datetime input the local time.
 * @example <input v-model="dateText(values).due" type="date" />
 * @example <input v-model="dateText(values, 'datetime-local').startsAt" type="datetime-local" />
 */
export function dateText<Values extends object>(
  values: Values,
  type?: "date" | "datetime-local",
): Record<KeysOf<Values, Date>, string>;
export function dateText(values: Fields, type = "date"): object {
  return new Proxy(values, {
    get(_, key: string) {
      const value = values[key] ?? "";
      if (!(value instanceof Date)) return value;
      const offset = type === "date" ? 0 : value.getTimezoneOffset() * 60_000;
      return new Date(+value - offset).toJSON()?.slice(0, type === "date" ? 10 : 16);
    },
    set: (_, key, text) => Reflect.set(values, key, text),
  });
}

/** What `fileInput` gives to an `<input>`. */
export interface FileInputProps {
  type: "file";
  onChange(event: Event): void;
  onVnodeUpdated(node: VNode): void;
}

/**
 * Binds a file input, which `v-model` cannot. With `multiple` on the input, the field gets a list.
 * @example <input v-bind="fileInput(values, 'cover')" />
 */
export function fileInput<Values extends object>(
  values: Values,
  key: KeysOf<Values, File> | KeysOf<Values, File[]>,
): FileInputProps;
export function fileInput(values: Fields, key: string): FileInputProps {
  const holdsChosenFile = (): boolean => toList(values[key]).some((item) => item instanceof Blob);
  // Read in the render, so that the input is updated when it changes.
  const showsFile = holdsChosenFile();
  return {
    type: "file",
    onChange({ target }) {
      const input = target as HTMLInputElement & { valueBeforeChoice?: unknown };
      if (!holdsChosenFile()) input.valueBeforeChoice = values[key];
      const chosen = input.multiple ? [...input.files!] : input.files![0];
      // Cancelling the dialog empties the input, which must not remove the stored file.
      values[key] = input.files!.length ? chosen : input.valueBeforeChoice;
    },
    // After a save or a reset, the input must not go on showing the file.
    onVnodeUpdated({ el }) {
      if (!showsFile) el!.value = "";
    },
  };
}
