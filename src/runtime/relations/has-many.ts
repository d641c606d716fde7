import type { Call } from "../action/options";
import { type Fields, toList } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { requireIdentifier } from "../model/change";
import { type Identifier, idKey, idOf, toId } from "../model/identifier";
import type { Rows } from "../model/row-index";
import { realId } from "../optimistic/temporary-ids";
import type { ResourceCache, ResourceListRow, ResourceWith } from "../resource/index";
import type { AnyStore, OptionsOf } from "../scope/instance";
import type { None } from "../store/definition";
import { checkField, checkHasList } from "./check";
import type { Reader, RelationOf, RelationOptions, RelationValue } from "./definition";
import { addNeed, needsBy } from "./need";
import { useIncludes } from "./use-includes";

/** The ids that a child's field can hold. */
type IdsIn<Value> = Value extends readonly (infer Item)[] ? Item : NonNullable<Value>;

function groupByParent(
  { store }: ResourceCache,
  rows: Rows,
  field: string,
  parentField: Identifier,
): Map<unknown, Fields[]> {
  const children = new Map<unknown, Fields[]>();
  for (const row of rows) {
    for (const id of toList(row[field])) {
      const key = idKey(realId(store.scope, toId(id, parentField)));
      if (!children.has(key)) children.set(key, []);
      children.get(key)!.push(row);
    }
  }
  return children;
}

/** The children are the cached rows that name the parent, so they follow every write by themselves. */
function readerByField(cache: ResourceCache, parentField: Identifier, field: string): Reader {
  return (pass, call) => {
    const rows = cache.lists.rowsOfParent(call.params);
    const children = groupByParent(cache, rows, field, parentField);
    const need = needsBy(pass, cache, call, field);
    return (parent) => {
      const id = idOf(parent, parentField);
      return need(id, children.get(idKey(id)) ?? []);
    };
  };
}

function readerOfLists(cache: ResourceCache, parentField: Identifier, inputOf: (parent: Fields) => Call): Reader {
  return (pass) => (parent) => {
    const call = inputOf(parent);
    const list = cache.lists.nameOf(call);
    const isOutdated = (): boolean => !cache.options.matches && cache.lists.hasMissedWrites(list.key);
    addNeed(pass, { cache, call, key: list.key, list, value: idOf(parent, parentField), isOutdated });
    return cache.lists.read(list).rows;
  };
}

/**
 * For `include`: the rows of `resource` whose field holds the parent's id.
 * @example useResourceList(tickets, {}, { include: { comments: hasMany(comments, "ticketId") } });
 */
export function hasMany<
  Of extends ResourceWith<"list">,
  Field extends keyof ResourceListRow<Of> & string,
  Include = None,
>(
  resource: Of,
  field: Field,
  options?: RelationOptions<Of, Include>,
): NoInfer<RelationOf<Of, Include, unknown, IdsIn<ResourceListRow<Of>[Field]>>>;
/**
 * For `include`: the list of `resource` that a function names for each parent.
 * @example hasMany(comments, (ticket) => ({ params: { ticket: ticket.id } }));
 */
export function hasMany<Of extends ResourceWith<"list">, Parent, Include = None>(
  resource: Of,
  input: (parent: Parent) => OptionsOf<Of, "list">,
  options?: Omit<RelationOptions<Of, Include>, "params">,
): RelationOf<Of, NoInfer<Include>, Parent, unknown>;
export function hasMany(resource: AnyStore, by: unknown, options?: object): object {
  return {
    ...options,
    resource,
    join: useIncludes,
    useReader(cache, parents) {
      if (EXPLAINS) checkHasList(cache);
      if (typeof by !== "string") return readerOfLists(cache, parents.identifier!, by as (parent: Fields) => Call);
      if (EXPLAINS) checkField(cache.rows, "hasMany", by);
      return readerByField(cache, requireIdentifier(parents), by);
    },
  } satisfies RelationValue;
}
