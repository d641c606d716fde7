/** A fault that the user can mend. The command prints its message, without a stack. */
export class ImportError extends Error {
  override name = "ImportError";

  constructor(place: string, cause: string, fix: string) {
    super(`${place}: ${cause}\n${fix}`);
  }
}

/** A schema was needed whole while it was being read. */
export class CircleError extends ImportError {}

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.cause instanceof Error ? error.cause.message : error.message;
}
