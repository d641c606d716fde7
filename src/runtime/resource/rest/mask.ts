import type { ActionPlugin, Definition } from "../../action/context";
import type { RequestDefinition } from "../../action/definition";
import { type Fields, isPlain, own } from "../../data/fields";
import { defOf, unwrap } from "../../shape/schema";
import type { RouteOptions } from "../options/route-options";

type Options = RouteOptions & Pick<RequestDefinition, "queryInput">;

/** A parameter is a text with commas, unless the route's `queryInput` has it as a list. */
function maskQuery({ mask, queryInput }: Options, fields: string[]): Fields {
  if (typeof mask === "function") return mask(fields);
  const param = queryInput && own(defOf(queryInput).shape, mask!);
  return { [mask!]: param && unwrap(param).type === "array" ? fields : fields.join() };
}

/** Lets an update name the fields that it sends, where its route has a `mask`. The call's own query wins. */
export function withMask(plugin: ActionPlugin, definition: Definition): ActionPlugin {
  const options = definition.options as Options;
  if (!options.mask) return plugin;
  return {
    ...plugin,
    prepare(run, given) {
      const prepared = plugin.prepare!(run, given);
      const fields = isPlain(given.request.body) ? Object.keys(given.request.body) : [];
      // To some servers an empty mask means every field.
      if (!fields.length) return prepared;
      const query = { ...maskQuery(options, fields), ...prepared.request.query };
      return { ...prepared, request: { ...prepared.request, query } };
    },
  };
}
