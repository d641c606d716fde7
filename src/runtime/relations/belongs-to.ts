import { type Fields, isList, isPlain, toList } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import type { ParamValue } from "../http/url";
import type { Cell } from "../model/cell";
import {
  groupOfParams,
  idOfRow,
  type ResourceCache,
  type ResourceId,
  type ResourceListRow,
  type ResourceTypes,
  rowAt,
  tracked,
} from "../resource/index";
import type { AnyStore } from "../scope/instance";
import type { None } from "../store/definition";
import { checkField, checkKey } from "./check";
import type { Reader, RelationOf, RelationOptions, RelationValue } from "./definition";
import { isEmbedded, useEmbedded, withOwnFields } from "./embedded";
import { loaderOf } from "./loads";
import { needsBy } from "./need";
import { useIncludes } from "./use-includes";

/** What stands for one row of a resource: its id, or that and some of its fields. */
type Reference<Of extends ResourceTypes> =
  ResourceId<Of> | (Of["~resource"]["identity"] & Partial<ResourceListRow<Of>>);

/** The rows that have a field for `belongsTo`. */
type Holding<Of extends ResourceTypes, Field extends string> = {
  readonly [Key in Field]: Reference<Of> | readonly Reference<Of>[] | null | undefined;
};

function useReader(cache: ResourceCache, parents: Cell, fields: string | readonly string[]): Reader {
  if (EXPLAINS) for (const field of toList(fields)) checkField(parents, "belongsTo", field);
  if (EXPLAINS) checkKey(cache, fields);
  const identifier = cache.rows.identifier!;
  let group: string | undefined;

  /** What a parent holds of its related rows: an id, a row, or a list of those. */
  function referenceIn(parent: Fields): unknown {
    if (typeof fields === "string") return parent[fields];
    return idOfRow(cache, Object.fromEntries(fields.map((field, index) => [identifier[index], parent[field]])));
  }
  const storeEmbedded = useEmbedded(cache, parents, referenceIn, () => group);

  return (pass, call) => {
    group = groupOfParams(cache, call.params);
    const need = needsBy(pass, cache, call, identifier);
    const found = new Map<unknown, Fields | undefined>();
    const unstored: Fields[] = [];
    // What an optimistic write embeds is not the server's word.
    if (!parents.layers.length) pass.afterwards.push(() => storeEmbedded(unstored));

    function lookUp(reference: unknown): Fields | undefined {
      const id = isPlain(reference) ? idOfRow(cache, reference) : reference;
      const address = cache.identity.locate({ group, id }, tracked);
      const row = rowAt(cache, address, tracked);
      if (isEmbedded(cache, reference) && (row || !loaderOf(cache).embedded.has(reference))) {
        unstored.push(reference);
        return row ? withOwnFields(cache, row, reference, address) : reference;
      }
      // A row whose delete is pending is not missing.
      const isCached = !!(row ?? rowAt(cache, address));
      return need(address.id, row ? [row] : [], isCached && !cache.freshness.isStale(address))[0];
    }
    function find(reference: unknown): Fields | undefined {
      // Some APIs give an empty text for no row.
      if (reference == null || reference === "") return undefined;
      if (!found.has(reference)) found.set(reference, lookUp(reference));
      return found.get(reference);
    }

    return (parent) => {
      const value = referenceIn(parent);
      return isList(value) ? value.flatMap((reference) => find(reference) ?? []) : (find(value) ?? null);
    };
  };
}

/**
 * For `include`: the rows of `resource` that a field names. The field holds an id, `null`, a list of ids, or embedded
 * rows.
 * @example useResourceList(tickets, {}, { include: { assignee: belongsTo(users, "assigneeId") } });
 */
export function belongsTo<Of extends AnyStore & ResourceTypes, Field extends string, Include = None>(
  resource: Of,
  field: Field,
  options?: RelationOptions<Of, Include>,
): NoInfer<RelationOf<Of, Include, Holding<Of, Field>, unknown, Field>>;
/**
 * For `include`: the row of `resource` whose key of several fields is in these fields, in the same order.
 * @example belongsTo(prices, ["region", "priceYear"]);
 */
export function belongsTo<Of extends AnyStore & ResourceTypes, Field extends string, Include = None>(
  resource: Of,
  fields: readonly [Field, Field, ...Field[]],
  options?: RelationOptions<Of, Include>,
): NoInfer<RelationOf<Of, Include, Record<Field, ParamValue | null | undefined>, unknown, Field>>;
export function belongsTo(resource: AnyStore, field: string | readonly string[], options?: object): object {
  return {
    ...options,
    resource,
    join: useIncludes,
    useReader: (cache, parents) => useReader(cache, parents, field),
  } satisfies RelationValue;
}
