import { join } from "node:path";
import { build } from "rolldown";
import { ROOT } from "./app";
import { serve } from "./server";

const PAGE =
  '<!doctype html><link rel="icon" href="data:,"><div id="app"></div><script type="module" src="/main.js"></script>';

let bundled: Promise<string> | undefined;

async function bundle() {
  const { output } = await build({
    input: join(ROOT, "test/fixtures/tabs/main.js"),
    platform: "browser",
    tsconfig: false,
    resolve: { alias: { "nuxt-shapestore/runtime": join(ROOT, "src/runtime/index.ts") } },
    transform: { define: { "process.env.NODE_ENV": '"production"', "import.meta.server": "false" } },
    output: { minify: true },
    write: false,
  });
  return output[0].code;
}

/**
 * A page with a live list, its API and its event stream, on one origin over HTTP/1.1. The page shows
 * `"open: first,second"` in its `output`. The cookie `user` says who is signed in, and is Ann where it is missing.
 */
export async function serveTabsApp() {
  bundled ??= bundle();
  const script = await bundled;
  const notes: { id: number; text: string; user: string }[] = [];
  const streams = [];

  const server = await serve(({ path, headers, res }) => {
    const user = /user=(\w+)/.exec(headers.cookie ?? "")?.[1] ?? "ann";
    const answer = (type: string, text: string) => void res.writeHead(200, { "content-type": type }).end(text);
    if (path === "/me") return user;
    if (path === "/notes") return notes.filter((note) => note.user === user);
    if (path === "/main.js") return answer("text/javascript", script);
    if (path !== "/events") return answer("text/html", path === "/" ? PAGE : "<!doctype html>");
    streams.push({ user, res });
    res.writeHead(200, { "content-type": "text/event-stream" }).write(":\n\n");
  });
  const open = () => streams.filter(({ res }) => !res.destroyed);

  return {
    ...server,
    /** The user of each open stream. */
    openStreams: () => open().map(({ user }) => user),
    /** Adds a note, and tells its user's streams. */
    add(text: string, user = "ann") {
      const row = { id: notes.length + 1, text, user };
      notes.push(row);
      const message = `data: ${JSON.stringify({ type: "upsert", row })}\n\n`;
      for (const stream of open()) if (stream.user === user) stream.res.write(message);
    },
  };
}
