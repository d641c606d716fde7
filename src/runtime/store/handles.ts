import { customRef, type Ref } from "vue";
import { rowsAt } from "../model/change";
import { createMethods, type Methods } from "../model/methods";
import type { Layers } from "../scope/instance";

// A handle stands at module level and holds no state. Each use finds the current scope's own model, view or action.

type Member = Record<string, unknown> & ((...args: unknown[]) => unknown);

/** Not a `computed`, which would cache one visitor's value for the next. */
function refHandle(find: () => unknown): Ref<unknown> {
  return Object.assign(
    customRef(() => ({ get: () => (find() as Ref<unknown> | undefined)?.value, set() {} })),
    { __v_isReadonly: true },
  );
}

function withRefs<Handle extends object>(handle: Handle, find: () => Member, names: string[]): Handle {
  return Object.assign(handle, Object.fromEntries(names.map((name) => [name, refHandle(() => find()[name])])));
}

const HANDLES: Record<keyof Layers, (find: () => Member) => unknown> = {
  model(find) {
    const model = find as unknown as () => Methods;
    return createMethods({
      aliases: () => model().aliases(),
      read: (key) => (key === undefined ? model().value : rowsAt(model().value, key)),
      write: (mode, value, options, key) =>
        (key === undefined ? model() : model().at(key)).commit(mode, value, options),
    });
  },
  view: (find) => withRefs(refHandle(find), find, ["evaluating", "error"]),
  action(find) {
    const handle = withRefs(async (call: unknown) => find()(call), find, [
      "loading",
      "status",
      "error",
    ]) as unknown as Member;
    for (const name of ["reset", "abort", "invalidate", "isRunning", "whenIdle"]) {
      handle[name] = (match: unknown) => (find()[name] as Member)(match);
    }
    return Object.defineProperty(handle, "actionType", { get: () => find().actionType });
  },
  compose: (find) => withRefs((...args: unknown[]) => find()(...args), find, ["active"]),
};

/** Vue, promises and serializers probe objects for these keys. */
function isProbe(key: string): boolean {
  return key.startsWith("__v") || key === "then" || key === "toJSON";
}

/** `store.model`, `store.view`, `store.action` or `store.compose`. `keys` is absent while they are not known. */
export function createHandles(
  layer: keyof Layers,
  keys: object | undefined,
  find: (key: string) => unknown,
  all: () => object,
): object {
  const handles: Record<string | symbol, unknown> = {};
  function handle(key: string): unknown {
    handles[key] ??= HANDLES[layer](() => find(key) as Member);
    return handles[key];
  }
  function handleEach(members: object): string[] {
    const names = Object.keys(members);
    names.forEach(handle);
    return names;
  }

  if (keys) {
    handleEach(keys);
    return handles;
  }
  return new Proxy(handles, {
    get: (_, key) => (typeof key === "symbol" || isProbe(key) ? handles[key] : handle(key)),
    ownKeys: () => handleEach(all()),
  });
}
