import { at } from "./errors";

export interface Logged {
  config: {
    /** A consola level: below 0 is silent, 0 shows errors, 1 warnings too, 4 each call as well. */
    logger?: number;
  };
}

export function log(scope: Logged, kind: "error" | "warn" | "debug", ...details: unknown[]): void {
  if ((scope.config.logger ?? 1) >= { error: 0, warn: 1, debug: 4 }[kind]) console[kind](...details);
}

/** Runs an observer. One that throws or rejects is logged and stops nothing. */
export function observe(
  scope: Logged,
  where: string,
  observer: () => unknown,
  kind = "observer",
): Promise<unknown> | undefined {
  const report = (error: unknown): void => log(scope, "error", at(where, `an ${kind} threw.`), error);
  try {
    const result = observer();
    return result instanceof Promise ? result.catch(report) : undefined;
  } catch (error) {
    report(error);
  }
}
