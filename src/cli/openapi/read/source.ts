import { readFileSync, statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { ImportError, messageOf } from "../../errors";
import { LIMITS } from "./limits";
import type { SourceFile } from "./node";
import { parseFile } from "./parse";

function tooLarge(name: string): ImportError {
  const cause = `the document is larger than the limit of ${LIMITS.bytes / 1e6} MB.`;
  return new ImportError(name, cause, "Import a part of it.");
}

/** The files of one document. Each is read once. */
export class Files {
  private readonly byPath = new Map<string, SourceFile>();
  private bytes = 0;

  /** Nothing where there is no such file. */
  read(given: string): SourceFile | undefined {
    const path = resolve(given);
    const known = this.byPath.get(path);
    if (known) return known;

    const name = relative(process.cwd(), path);
    const stats = path.includes("\0") ? undefined : statSync(path, { throwIfNoEntry: false });
    // A device or a pipe may never end.
    if (!stats?.isFile()) return;
    this.bytes += stats.size;
    if (this.bytes > LIMITS.bytes) throw tooLarge(name);
    if (this.byPath.size >= LIMITS.files) {
      throw new ImportError(name, `the document has more than the limit of ${LIMITS.files} files.`, "Bundle it first.");
    }
    const file = { name, path, value: parseFile(readFileSync(path), name) };
    this.byPath.set(path, file);
    return file;
  }
}

async function readBody(response: Response, name: string): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as unknown as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > LIMITS.bytes) throw tooLarge(name);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A URL's credentials and query may be secret, and messages end up in logs. */
function publicPart({ origin, pathname }: URL): string {
  return origin + pathname;
}

function refuseStatus(response: Response, url: URL): ImportError {
  const location = response.headers.get("location");
  if (location && URL.canParse(location, url)) {
    const cause = `the server redirects to ${publicPart(new URL(location, url))}, and no other URL is fetched.`;
    return new ImportError(publicPart(url), cause, "Pass that URL, if you trust it.");
  }
  const fix = "Check the URL, or download the document and pass the file.";
  return new ImportError(publicPart(url), `the server answered ${response.status}.`, fix);
}

async function download(url: URL): Promise<SourceFile> {
  const name = publicPart(url);
  const headers = new Headers({ accept: "application/json, application/yaml, */*" });
  try {
    if (url.username || url.password) {
      const credentials = decodeURIComponent(`${url.username}:${url.password}`);
      headers.set("authorization", `Basic ${Buffer.from(credentials).toString("base64")}`);
    }
    const signal = AbortSignal.timeout(LIMITS.downloadSeconds * 1000);
    const response = await fetch(name + url.search, { headers, signal, redirect: "manual" });
    if (response.ok) return { name, value: parseFile(await readBody(response, name), name) };
    await response.body?.cancel();
    throw refuseStatus(response, url);
  } catch (error) {
    if (error instanceof ImportError) throw error;
    throw new ImportError(name, `the download failed: ${messageOf(error)}.`, "Check that the server is running.");
  }
}

/** The document's first file, from a path or a URL. */
export async function openSource(source: string, files: Files): Promise<SourceFile> {
  if (/^https?:\/\//i.test(source) && URL.canParse(source)) return download(new URL(source));
  const file = files.read(source);
  if (!file) throw new ImportError(source, "there is no such file.", "Pass the path or the URL of a document.");
  return file;
}
