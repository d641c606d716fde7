// `npm run bench` runs every part; `npm run bench -- rows bundle` runs those. See docs/performance.md.
import { cpus } from "node:os";
import { printTable, type Verdict } from "./measure.ts";

// Before Vue and the peers load, so that they take their production builds.
process.env.NODE_ENV = "production";

const PARTS: Record<string, () => Promise<Verdict[]>> = {
  rows: async () => (await import("./rows.ts")).benchRows(),
  resources: async () => (await import("./resources.ts")).benchResources(),
  lists: async () => (await import("./lists.ts")).benchLists(),
  persist: async () => (await import("./persist.ts")).benchPersist(),
  live: async () => (await import("./live-rows.ts")).benchLiveRows(),
  realtime: async () => (await import("./realtime.ts")).benchRealtime(),
  offline: async () => (await import("./offline.ts")).benchOffline(),
  forms: async () => (await import("./forms.ts")).benchForms(),
  server: async () => (await import("./server.ts")).benchServer(),
  hydration: async () => (await import("./hydration.ts")).benchHydration(),
  heap: async () => (await import("./server.ts")).benchHeap(),
  cli: async () => (await import("./cli.ts")).benchCli(),
  bundle: async () => (await import("./bundle.ts")).benchBundle(),
  types: async () => (await import("./types.ts")).benchTypes(),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = names.find((name) => !(name in PARTS));
if (unknown) throw new Error(`There is no part "${unknown}". Use: ${Object.keys(PARTS).join(", ")}.`);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
const verdicts: Verdict[] = [];
for (const name of names) verdicts.push(...(await PARTS[name]!()));
printTable(
  "Targets",
  ["", "measured", "target", ""],
  verdicts.map(({ work, measured, target, met }) => [work, measured, target, met ? "met" : "**missed**"]),
);
