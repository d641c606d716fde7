import * as mini from "zod/mini";
import { globalRegistry, type ZodType } from "zod";

const twins = new WeakMap<object, unknown>();

function twinOf(node) {
  if (Array.isArray(node)) return node.map(twinOf);
  if (!node?._zod?.traits?.has("ZodType")) return node;
  if (twins.has(node)) return twins.get(node);

  const def = mini.util.mergeDefs(node.def, { _cachedInner: undefined });
  for (const key of Object.keys(def)) {
    if (!["shape", "defaultValue", "checks"].includes(key)) def[key] = twinOf(def[key]);
  }
  if (def.getter) def.getter = () => twinOf(node.def.getter());
  const meta = globalRegistry.get(node);
  if (meta) def.checks = [...(def.checks ?? []), mini.meta(meta)];
  // Getters, because a recursive shape holds itself.
  const shape = {};
  for (const key in node.shape) {
    Object.defineProperty(shape, key, { enumerable: true, get: () => twinOf(node.shape[key]) });
  }

  const name = node._zod.constr.name.replace("ZodPreprocess", "ZodPipe").replace("Zod", "ZodMini");
  twins.set(node, new mini[name](node.shape ? mini.util.mergeDefs(def, { shape }) : def));
  return twins.get(node);
}

/** The same schema, with every node made by `zod/mini`. It keeps its classic type, which tests do not mind. */
export const asMini = <Schema extends ZodType>(schema: Schema): Schema => twinOf(schema);

/** For `describe.each`: a name, and what turns a classic schema into one of that kind. */
export const FLAVOURS: [string, typeof asMini][] = [
  ["zod", (schema) => schema],
  ["zod/mini", asMini],
];
