import type { ZodObject, ZodType } from "zod";
import type { ActionPlugin } from "../../action/context";
import { type Fields, filterFields, isList, isPlain, mapFields, own } from "../../data/fields";
import { DEV } from "../../diagnostics/environment";
import { objectOfReply, objectOfRow, objectsIn } from "../../shape/members";
import { wrongKind } from "../../shape/parse";
import { aliasesOf, defOf, identifierOf, knownKeys, metaOf, unwrap } from "../../shape/schema";
import { cacheOf, type ResourceCache } from "../cache";
import { warnOfStrayFields } from "../warnings";
import { fetchRow } from "./arrivals";
import { sendForRow } from "./get";
import { editPlugin, planEdit, wrapBody } from "./write";

// A PUT stands for the whole row, so what it leaves out is gone.

/** `undefined` for the optional fields which neither a PUT's body nor its reply has. */
function clearedFields({ options }: ResourceCache, row: Fields, body: unknown): Fields {
  const cleared = filterFields<ZodType>(objectOfRow(options.shape, row).shape, (field, key) => {
    if (metaOf(field).readonly || own(row, key) !== undefined || own(body as Fields, key) !== undefined) return false;
    const { success, data } = field.safeParse(undefined);
    return success && data === undefined;
  });
  return mapFields(cleared, () => undefined);
}

export const replacePlugin: ActionPlugin = {
  ...editPlugin,
  start(call, { store }) {
    if (DEV) warnOfStrayFields(cacheOf(store));
    return call;
  },
  plan(run, planned, exchange, prepared) {
    const cache = cacheOf(run.action.store);
    const writes = planned.map((write) => {
      const { cell, change } = write;
      if (cell !== cache.rows || change.mode !== "patch" || !isPlain(change.value)) return write;
      return {
        ...write,
        change: { ...change, value: { ...change.value, ...clearedFields(cache, change.value, prepared.body) } },
      };
    });
    return planEdit(run, writes, exchange, prepared);
  },
};

/** A reply gives a file as its URL, which the server would not take back. */
function holdsFile(field: ZodType): boolean {
  const { type, options = [], element } = defOf(unwrap(field));
  return type === "file" || [...options, element].some((inner) => inner && inner !== field && holdsFile(inner));
}

/** The names on the wire of the fields that a PUT must not send back. */
function unsendableKeys(object: ZodObject): string[] {
  const fields = Object.entries<ZodType>(object.shape).filter(
    ([, field]) => metaOf(field).readonly || holdsFile(field),
  );
  return fields.map(([key]) => aliasesOf(object).get(key) ?? key);
}

function fieldOnWire(object: ZodObject, name: string): ZodType | undefined {
  const key = Object.keys(object.shape).find((other) => (aliasesOf(object).get(other) ?? other) === name);
  return key === undefined ? undefined : object.shape[key];
}

/** A changed value, with the nested fields of the server's that the shape lacks. An item of a list goes by its id. */
function keepUnknown(old: unknown, next: unknown, schema: ZodType | undefined): unknown {
  if (!schema) return next;
  const { element } = defOf(unwrap(schema));
  if (element && isList(next) && isList(old)) {
    const isSameItem = (item: unknown, other: unknown): boolean =>
      isPlain(item) && isPlain(other) && item.id != null && item.id === other.id;
    return next.map((item) =>
      keepUnknown(
        old.find((other) => isSameItem(item, other)),
        item,
        element,
      ),
    );
  }
  if (!isPlain(old) || !isPlain(next) || !objectsIn(schema).length) return next;
  const object = objectOfReply(schema, next);
  const id = identifierOf(object);
  const idName = id && (aliasesOf(object).get(id) ?? id);
  const isAnother = object !== objectOfReply(schema, old) || (!!idName && next[idName] !== old[idName]);
  if (isAnother || object.def.catchall) return next;
  const unknown = filterFields(old, (_, key) => !fieldOnWire(object, key));
  return {
    ...unknown,
    ...mapFields(next, (value, key) => keepUnknown(own(old, key), value, fieldOnWire(object, key))),
  };
}

/** An update for an API that has PUT alone: the row as the server has it now, with the changes on it. */
export const updateByPutPlugin: ActionPlugin = {
  ...editPlugin,
  async send(run, prepared) {
    const { where, store, definition } = run.action;
    const { options } = cacheOf(store);
    const row = await fetchRow(run, prepared.params);
    const object = objectOfReply(options.shape, row);
    // An envelope or an error page, sent back as the row, would erase it.
    if (!isPlain(row) || !knownKeys(object).some((key) => Object.hasOwn(row, key))) {
      throw wrongKind(where, row, "the row to update", "Nothing was sent. Check the id, and unwrap.item.");
    }
    const { input } = definition.options;
    const changes = mapFields(prepared.request.body as Fields, (value, key) =>
      keepUnknown(own(row, key), value, fieldOnWire(object, key)),
    );
    const member = objectOfReply(options.shape, { ...row, ...changes });
    const ofOtherMember = knownKeys(object).filter((key) => !knownKeys(member).includes(key));
    const unsendable = [...[object, ...(input ? objectsIn(input) : [])].flatMap(unsendableKeys), ...ofOtherMember];
    const body = { ...filterFields(row, (_, key) => !unsendable.includes(key)), ...changes };
    return sendForRow(run, wrapBody(options, prepared, body));
  },
};
