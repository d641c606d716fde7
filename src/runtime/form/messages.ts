import { config, type core } from "zod/mini";
import type { FormMessages } from "../scope/form-config";

/** The text of a message, by its name. */
export type Say = (name: keyof FormMessages, issue?: core.$ZodRawIssue) => string;

const NOT_VALID = "This is not valid.";

/** Zod's English speaks of types and patterns. A language or a wording that the app gave to Zod stays. */
function rewordIssue(issue: core.$ZodRawIssue): string | undefined {
  const { customError, localeError } = config();
  const zodText = customError?.(issue) ?? localeError?.(issue) ?? "Invalid input";
  if (!/^(?:Too |Invalid (?!email|URL)|Unrecognized)/.test(zodText as string)) return;

  const { origin, minimum, maximum, inclusive } = issue as Partial<core.$ZodIssueTooSmall & { maximum: number }>;
  const limit = `${minimum === undefined ? "at most" : "at least"} ${minimum ?? maximum}`;
  if (!inclusive) return NOT_VALID;
  if (origin === "string") return `Use ${limit} characters.`;
  if (origin === "array") return `Choose ${limit}.`;
  return origin === "number" ? `Enter ${limit}.` : NOT_VALID;
}

const ENGLISH: Required<FormMessages> = {
  required: "This field is required.",
  invalid: rewordIssue,
  cannotClear: "This field cannot be emptied.",
  refused: NOT_VALID,
  notSaved: "This could not be saved. Please try again.",
  stillLoading: "This field has not loaded yet. Wait a moment, and save again.",
  loadedSince: "This field had not loaded when you changed it. Check it, and change it again.",
  conflict: "Someone else has changed this too. Choose which version to keep.",
  changedSince: "Someone else has made changes in the meantime, so yours were not saved. Check them, and save again.",
  previousNotSaved: "Your changes to the previous item could not be saved.",
  savedUnread: "This was saved, but cannot be shown. Please reload the page.",
};

/** The form's own messages win over the app's. */
export function speaker(own: Partial<FormMessages> | undefined, ofApp: Partial<FormMessages> | undefined): Say {
  return (name, issue) => {
    const message = own?.[name] ?? ofApp?.[name] ?? ENGLISH[name];
    return typeof message === "function" ? message(issue!)! : message;
  };
}
