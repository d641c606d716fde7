import { expect, it } from "vitest";
import { bundle, WITH_RESOURCES } from "../../bench/bundle";

const without = await bundle(WITH_RESOURCES);
const realtimeFiles = ({ files }) => files.flatMap((file) => /src\/runtime\/realtime\/(.*)/.exec(file)?.[1] ?? []);

it("ships nothing of realtime to an app without it", () => {
  expect(realtimeFiles(without)).toEqual([]);
});

it.each([
  ["fromEventStream", "event-stream.ts", "web-socket.ts"],
  ["fromWebSocket", "web-socket.ts", "event-stream.ts"],
])("ships %s, and not the other source", async (source, own, other) => {
  const withSource = await bundle([...WITH_RESOURCES, "realtime", "useRealtimeStatus", source]);
  expect(realtimeFiles(withSource)).toContain(own);
  expect(realtimeFiles(withSource)).not.toContain(other);
});
