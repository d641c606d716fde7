import type { core } from "zod";
import type { Conflict } from "../data/three-way";
import { EXPLAINS } from "./environment";

/** What an action's `error` holds. */
export interface ActionError extends Error {
  /** The HTTP status, when the server answered with an error. */
  status?: number;
  /** The text beside that status. */
  statusText?: string;
  /** The body of that answer. */
  data?: unknown;
  /** Zod's issues, on a `ShapeError`. */
  issues?: readonly core.$ZodIssue[];
  /** Set when `locking` has kept a write from replacing someone else's changes. */
  conflicts?: readonly Conflict[];
  /** With `conflicts`: the row as the server has it now. */
  row?: Readonly<Record<string, unknown>>;
  /** Set when the server has saved a write, and only its reply does not fit the shape. */
  saved?: boolean;
  /** With `saved`: the row's id, if the reply has one. */
  savedId?: unknown;
}

type Details = Partial<Pick<ActionError, "status" | "statusText" | "data" | "issues" | "conflicts" | "row" | "cause">>;

/** What was thrown, such as ofetch's `FetchError`. */
interface Thrown extends Details {
  message?: string;
  response?: { status?: number; statusText?: string; _data?: unknown };
}

class StoreError extends Error implements ActionError {
  declare status?: number;
  declare statusText?: string;
  declare data?: unknown;

  /** An object in place of the message gives the message, and becomes the `cause`. */
  constructor(source?: unknown, details?: Details) {
    const isObject = source && typeof source === "object";
    const message = (isObject ? (source as Thrown).message : source) as string | undefined;
    super(message ?? "The action failed.", isObject ? { cause: source } : details);
    Object.assign(this, details);
  }
}

function answerOf({ status, statusText, data, response }: Thrown): Details {
  return {
    status: status ?? response?.status ?? 500,
    statusText: statusText ?? response?.statusText ?? "Internal Server Error",
    data: data ?? response?._data ?? null,
  };
}

/**
 * A request could not be sent, got no readable answer, or was answered with an error status.
 * @example if (isError(error, ActionApiError) && error.status === 404) showNotFound();
 */
export class ActionApiError extends StoreError {
  override name = "ActionApiError";
  declare conflicts?: ActionError["conflicts"];
  declare row?: ActionError["row"];

  constructor(source?: unknown, details?: Details) {
    super(source, source && typeof source === "object" ? answerOf(source) : details);
  }
}

/**
 * A handler threw. `cause` holds what it threw.
 * @example if (isError(error, ActionHandlerError)) report(error.cause);
 */
export class ActionHandlerError extends StoreError {
  override name = "ActionHandlerError";
}

/**
 * A write could not be applied. No model changed.
 * @example if (isError(error, ActionCommitError)) await bookStore.action.list();
 */
export class ActionCommitError extends StoreError {
  override name = "ActionCommitError";
}

/**
 * A call was refused under `ActionConcurrent.BLOCK`.
 * @example if (isError(error, ActionConcurrentError)) return; // a double click
 */
export class ActionConcurrentError extends StoreError {
  override name = "ActionConcurrentError";
}

/**
 * A reply or an input does not fit its shape.
 * @example if (isError(error, ShapeError)) console.table(error.issues);
 */
export class ShapeError extends StoreError {
  override name = "ShapeError";
  declare issues: readonly core.$ZodIssue[];
  declare saved?: boolean;
  declare savedId?: unknown;

  constructor(message?: string, details?: Details) {
    super(message, { issues: [], ...details });
  }
}

type ErrorClass<Instance extends Error = Error> = new (message?: string, options?: { cause?: unknown }) => Instance;

/**
 * Narrows to one of the classes, or to `Error` when none is given.
 * @example if (isError(error, ActionApiError, ShapeError)) toast(error.message);
 */
export function isError(error: unknown): error is Error;
export function isError<Classes extends (abstract new (...args: never[]) => Error)[]>(
  error: unknown,
  ...classes: Classes
): error is InstanceType<Classes[number]>;
export function isError(error: unknown, ...classes: (abstract new (...args: never[]) => Error)[]): boolean {
  return classes.length ? classes.some((Class) => error instanceof Class) : error instanceof Error;
}

/**
 * Returns `error` if it is of that class, else wraps it and keeps it as the `cause`.
 * @example throw toError(caught, ActionHandlerError);
 */
export function toError<Instance extends Error = Error>(error: unknown, Class?: ErrorClass<Instance>): Instance {
  const Wrapper = Class ?? Error;
  if (error instanceof Wrapper) return error as Instance;
  const wrapped = new Wrapper(messageOf(error), { cause: error });
  return (
    wrapped instanceof ActionApiError ? Object.assign(wrapped, answerOf(Object(error) as Thrown)) : wrapped
  ) as Instance;
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(messageOf(thrown), { cause: thrown });
}

export function messageOf(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error);
}

/** What to do about a fault. Write `EXPLAINS && "…"`, so that the browser's production bundle drops the text. */
export type Advice = string | false;

export function withAdvice(cause: string, advice?: Advice, separator = " "): string {
  return EXPLAINS && advice ? cause + separator + advice : cause;
}

/** Every message opens with where it arose: `books.list` is the store and its action or model. */
export function at(where: string, cause: string, advice?: Advice): string {
  return `[shapestore] ${where}: ${withAdvice(cause, advice)}`;
}

/** Gives a foreign error its place and class. Ours have both, and pass through. */
export function locate(error: unknown, where: string, Class: typeof StoreError): Error {
  if (isAbort(error) || (error instanceof StoreError && !(error instanceof ActionConcurrentError))) {
    return error as Error;
  }
  const { status, statusText, data } = Object(error) as ActionError;
  return new Class(at(where, messageOf(error)), { cause: error, status, statusText, data });
}

export function abortError(where: string, cause?: unknown): Error {
  return new StoreError(at(where, "the call was cancelled."), { cause, name: "AbortError" } as Details);
}

export function isAbort(error: unknown): boolean {
  return (error as Error | undefined)?.name === "AbortError";
}

export function isNotFound(error: unknown): boolean {
  const { status } = error as ActionError;
  return status === 404 || status === 410;
}
