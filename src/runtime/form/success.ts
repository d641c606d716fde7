import type { Ref } from "vue";
import type { Fields } from "../data/fields";
import type { FormOptions } from "./definition";

/** Calls a form's `onSuccess`, and knows while it runs. What it resets and where it navigates are treated apart. */
export interface SuccessCaller<Save> {
  call(save: Save, result: unknown): Promise<void>;
  /** The last save whose `onSuccess` has not ended. */
  running(): Save | undefined;
  /** True while it runs, and until a navigation that it has begun and not awaited has had its turn. */
  isSucceeding(this: void): boolean;
}

export function createSuccessCaller<Save>(options: FormOptions, typed: Readonly<Ref<Fields>>): SuccessCaller<Save> {
  const saves: Save[] = [];
  /** What was typed as the last call ended, until the next task. */
  let typedAtEnd: Fields | undefined;

  return {
    async call(save, result) {
      if (!options.onSuccess) return;
      saves.push(save);
      try {
        await options.onSuccess(result);
      } finally {
        saves.splice(saves.indexOf(save), 1);
        typedAtEnd = typed.value;
        setTimeout(() => {
          typedAtEnd = undefined;
        });
      }
    },
    running: () => saves.at(-1),
    isSucceeding: () => saves.length > 0 || typedAtEnd === typed.value,
  };
}
