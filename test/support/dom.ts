import { Window } from "happy-dom";

// A DOM for components, with Node's own fetch, timers and AbortController, so requests are real ones.
const window = new Window({ url: "http://localhost/" });
const names = [
  "document",
  "location",
  "localStorage",
  "sessionStorage",
  "Storage",
  "StorageEvent",
  "Node",
  "Element",
  "HTMLElement",
  "SVGElement",
  "Document",
  "ShadowRoot",
] as const;

for (const [name, value] of [["window", window], ...names.map((name) => [name, window[name]])] as [string, unknown][]) {
  Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
}
