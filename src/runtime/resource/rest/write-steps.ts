import { type ActionPlugin, type ActionState, type Definition, isReadAction, type Run } from "../../action/context";
import type { Call } from "../../action/options";
import { resolveOption } from "../../action/request";
import { own } from "../../data/fields";
import { stableKey } from "../../data/key";
import { paramsIn } from "../../http/url";
import { realId } from "../../optimistic/temporary-ids";
import { cacheOf } from "../cache/cache";
import type { ResourceOptions } from "../options/options";

function refetchListsAfter(run: Run): void {
  cacheOf(run.action.store).refetches.follow(run);
}

/** An action that states `invalidates` has chosen what refetches. A query only reads, even by POST. */
function refetchListsAfterOwn(run: Run): void {
  const { definition } = run.action;
  if (!run.byQuery && !isReadAction(definition) && !definition.options.invalidates) refetchListsAfter(run);
}

/** The row that a write's URL names, by a parameter beside those of its parent. */
function rowLock({ params }: Call, { store, definition }: ActionState): string | undefined {
  const { options, commits } = definition;
  if (isReadAction(definition) || commits.some((commit) => commit.options?.rowFromUrl === false)) return;
  const url = resolveOption<string>(store, options.url)!;
  const names = paramsIn({ url, template: options.template }).map(({ name }) => name);
  const { parentParams } = cacheOf(store);
  if (names.every((name) => parentParams.includes(name))) return;
  return stableKey(names.map((name) => realId(store.scope, own(params, name))));
}

/** What an action that commits to `rows` does because it writes, whether it is generated or the resource's own. */
export function writeSteps(
  name: string,
  definition: Definition,
  { invalidates }: ResourceOptions,
  isGenerated: boolean,
): ActionPlugin {
  // Those two read, even by POST.
  if (name === "list" || name === "get") return {};
  if (isGenerated) return { onRun: refetchListsAfter };
  return { onRun: refetchListsAfterOwn, lock: rowLock, invalidates };
}
