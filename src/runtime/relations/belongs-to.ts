import { type Fields, isList, isPlain } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import type { Cell } from "../model/cell";
import { groupOfParams, locateRow, type ResourceCache, rowAt, tracked } from "../resource/cache/cache";
import type { ResourceId, ResourceListRow, ResourceTypes } from "../resource/options/types";
import type { AnyStore } from "../scope/instance";
import type { None } from "../store/definition";
import { checkField } from "./check";
import type { Reader, RelationOf, RelationOptions, RelationValue } from "./definition";
import { useEmbedded } from "./embedded";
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

function useReader(cache: ResourceCache, parents: Cell, field: string): Reader {
  if (EXPLAINS) checkField(parents, "belongsTo", field);
  const identifier = cache.rows.identifier!;
  let group: string | undefined;
  const storeEmbedded = useEmbedded(cache, parents, field, () => group);

  return (pass, call) => {
    group = groupOfParams(cache, call.params);
    const need = needsBy(pass, cache, call, identifier);
    const found = new Map<unknown, Fields | undefined>();
    const unstored: Fields[] = [];
    // What an optimistic write embeds is not the server's word.
    if (!parents.layers.length) pass.afterwards.push(() => storeEmbedded(unstored));

    function lookUp(reference: unknown): Fields | undefined {
      const isEmbedded = isPlain(reference);
      const address = locateRow(cache, { group, id: isEmbedded ? reference[identifier] : reference }, tracked);
      const row = rowAt(cache, address, tracked);
      if (isEmbedded && (row || !loaderOf(cache).embedded.has(reference))) {
        unstored.push(reference);
        return row ?? reference;
      }
      // A row whose delete is pending is not missing.
      return need(address.id, row ? [row] : [], !!(row ?? rowAt(cache, address)))[0];
    }
    function find(reference: unknown): Fields | undefined {
      // Some APIs give an empty text for no row.
      if (reference == null || reference === "") return undefined;
      if (!found.has(reference)) found.set(reference, lookUp(reference));
      return found.get(reference);
    }

    return (parent) => {
      const value = parent[field];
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
export function belongsTo(resource: AnyStore, field: string, options?: object): object {
  return {
    ...options,
    resource,
    join: useIncludes,
    useReader: (cache, parents) => useReader(cache, parents, field),
  } satisfies RelationValue;
}
