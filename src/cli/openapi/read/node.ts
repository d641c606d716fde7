import { ImportError } from "../../errors";

export interface SourceFile {
  /** For messages. */
  name: string;
  /** Absent for a download. */
  path?: string;
  value: unknown;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return !!value && typeof value === "object" && !Array.isArray(value);
}

/** A value in a document, with its place. Reading what is not there gives a node without a value. */
export class Node {
  constructor(
    readonly file: SourceFile,
    readonly value: unknown = file.value,
    readonly parent?: Node,
    readonly key = "",
  ) {}

  get exists(): boolean {
    return this.value != null;
  }

  get place(): string {
    if (!this.parent) return `${this.file.name}#`;
    return `${this.parent.place}/${this.key.replaceAll("~", "~0").replaceAll("/", "~1")}`;
  }

  raw(key: string): unknown {
    const { value } = this;
    const has = !!value && typeof value === "object" && Object.hasOwn(value, key);
    return has ? (value as Record<string, unknown>)[key] : undefined;
  }

  get(key: string): Node {
    return new Node(this.file, this.raw(key) ?? null, this, key);
  }

  text(key: string): string | undefined {
    const value = this.raw(key);
    return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
  }

  number(key: string): number | undefined {
    const value = this.raw(key);
    return typeof value === "number" && Number.isFinite(value) ? value : undefined;
  }

  is(key: string): boolean {
    return this.raw(key) === true;
  }

  /** The members of an object. */
  members(): Node[] {
    if (!this.exists) return [];
    if (!isObject(this.value)) throw this.error("this is not an object.", "Mend the document there.");
    return Object.keys(this.value).map((key) => this.get(key));
  }

  /** The items of a list. */
  items(): Node[] {
    if (!this.exists) return [];
    if (!Array.isArray(this.value)) throw this.error("this is not a list.", "Mend the document there.");
    return this.value.map((_, index) => this.get(String(index)));
  }

  error(cause: string, fix: string): ImportError {
    return new ImportError(this.place, cause, fix);
  }
}
