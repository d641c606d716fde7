import type { ModelDefinition } from "../model/definition";
import type { Identifier } from "../model/identifier";
import { objectOf } from "../shape/members";
import { identifierOf } from "../shape/schema";
import type { Scope } from "./scope";

/** The field that tells a model's rows apart. It is read for every row, so each cell keeps it. */
export function identifierIn(scope: Scope, { options, shape }: ModelDefinition): Identifier | undefined {
  return options.identifier ?? identifierOf(objectOf(shape), scope.config.model?.identifier);
}

/** For the stores that were built before the config named another default. */
export function updateIdentifiers(scope: Scope): void {
  for (const store of scope.stores.values()) {
    for (const cell of Object.values(store.cells)) cell.identifier = identifierIn(scope, cell.definition);
  }
}
