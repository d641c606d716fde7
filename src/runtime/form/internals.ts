import { at } from "../diagnostics/errors";
import type { UseStoreForm } from "./definition";
import type { Draft } from "./draft";
import type { Path } from "./rows";
import type { Submitter } from "./submit";
import type { FormTarget } from "./target";

/** Any form, for functions that take one. */
export type AnyForm = Pick<UseStoreForm<never, unknown>, "submit" | "dirty" | "valid" | "status" | "error">;

/** What `useAutosave` and `useLeaveGuard` know of a form. */
export interface FormInternals {
  target: FormTarget;
  draft: Draft;
  submitter: Submitter;
  isValid(): boolean;
  hasCursor(this: void, path: Path): boolean;
}

/** By the form's `submit`, so that a copy of its members will do too. Each entry is freed with its form. */
export const forms = /* @__PURE__ */ new WeakMap<object, FormInternals>();

export function internalsOf(form: AnyForm, where: string): FormInternals {
  const internals = forms.get((form as AnyForm | undefined)?.submit as object);
  if (internals) return internals;
  throw new TypeError(at(where, "this is no form.", "Pass all that useStoreForm returned."));
}
