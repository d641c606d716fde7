import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
const NUXT = join(ROOT, "node_modules/nuxt/bin/nuxt.mjs");

/** The environment without what tells Nuxt that it is under test, which would change the build. */
export function cleanEnv(extra: Record<string, string> = {}) {
  const kept = Object.entries(process.env).filter(
    ([name]) => !/^(VITEST|TEST$|NODE_ENV$|MODE$|DEV$|PROD$|SSR$|BASE_URL$)/.test(name),
  );
  return { ...Object.fromEntries(kept), NUXT_TELEMETRY_DISABLED: "1", ...extra };
}

/** Runs a command to its end. A failure carries its output. */
export async function run(command: string, args: string[], cwd: string, env?: Record<string, string>) {
  try {
    return await promisify(execFile)(command, args, { cwd, env: cleanEnv(env), maxBuffer: 2 ** 26 });
  } catch (error) {
    const { stdout, stderr } = error as { stdout: string; stderr: string };
    throw new Error(`${command} ${args.join(" ")} failed:\n${stdout}\n${stderr}`, { cause: error });
  }
}

/** Runs this checkout's Nuxt, say `build`, on the app in `dir`. */
export function nuxt(command: string, dir: string, env?: Record<string, string>) {
  return run(process.execPath, [NUXT, command], dir, env);
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Runs a program on a free port of the loopback address, and waits until it answers. */
export async function startServer(
  command: string,
  args: (port: number) => string[],
  cwd: string,
  env?: Record<string, string>,
  stopSignal: NodeJS.Signals = "SIGKILL",
) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const child: ChildProcess = spawn(command, args(port), {
    cwd,
    env: cleanEnv({ PORT: String(port), HOST: "127.0.0.1", ...env }),
  });
  let output = "";
  for (const stream of [child.stdout!, child.stderr!]) stream.on("data", (chunk) => (output += chunk));

  // Under `nuxt dev` a loading screen answers with 503 first.
  const isUp = () =>
    fetch(`${url}/favicon.ico`).then(
      ({ status }) => status !== 503,
      () => false,
    );
  for (const end = Date.now() + 180_000; !(await isUp()); await new Promise((resolve) => setTimeout(resolve, 100))) {
    if (child.exitCode !== null || Date.now() > end) {
      child.kill();
      throw new Error(`The server did not start:\n${output}`);
    }
  }
  return {
    url,
    /** What the server has printed. */
    output: () => output,
    async close() {
      if (child.exitCode === null && child.kill(stopSignal)) await once(child, "exit");
    },
  };
}

export type RunningApp = Awaited<ReturnType<typeof startServer>>;

/** Serves the production build in `dir`. */
export function startBuilt(dir: string, env?: Record<string, string>, nodeArgs: string[] = []) {
  return startServer(process.execPath, () => [...nodeArgs, ".output/server/index.mjs"], dir, env);
}

export function startDev(dir: string, env?: Record<string, string>, bin = NUXT) {
  return startServer(
    process.execPath,
    (port) => [bin, "dev", "--no-fork", "--host", "127.0.0.1", "--port", String(port)],
    dir,
    env,
  );
}
