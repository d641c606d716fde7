import { isRead, type Operation } from "../operation";
import { paramsOf } from "../path";
import { hasFlag, isRow, resolve, type Schema, withoutNull } from "../schema";
import { camelCase, type Names } from "../words";
import { asChanges, type Bodies } from "./bodies";
import { rowsIn } from "./envelopes";
import { type ActionPlan, type ModelPlan, type Options, Shape } from "./plan";
import { requestOptions } from "./request";

export interface ActionContext {
  bodies: Bodies;
  modelNames: Names;
  guesses: string[];
}

function inputOf({ body, method }: Operation, bodies: Bodies): Shape | undefined {
  // Under `input`, text would go as JSON.
  if (!body?.schema || body.mediaType === "text/plain" || resolve(body.schema).kind === "unknown") return;
  const input = bodies.of(body.schema);
  return new Shape(method === "PATCH" ? asChanges(input, () => false) : input);
}

/** A reply is parsed, and has a type, where a model takes it. */
function modelFor({ reply }: Operation): Omit<ModelPlan, "name"> | undefined {
  const { schema, hasContent } = reply;
  if (!schema || hasContent !== "always" || hasFlag(schema, "nullable")) return;
  const rows: Schema | undefined = rowsIn(schema);
  if (rows) return { kind: "many", schema: rows };
  return isRow(schema) ? { kind: "one", schema: withoutNull(schema) } : undefined;
}

/** Reads run side by side. A write blocks only another with the same parameters. */
function concurrencyOf(operation: Operation): Options {
  if (isRead(operation)) return { concurrent: "allow" };
  return operation.params.length ? { concurrentKey: "params" } : {};
}

/** An action for one operation. Without `commit`, its reply gets a model of its own. */
export function planAction(
  name: string,
  operation: Operation,
  url: string,
  { bodies, modelNames, guesses }: ActionContext,
  commit?: Options,
): ActionPlan {
  const request = {
    url,
    template: paramsOf(url).length ? true : undefined,
    input: inputOf(operation, bodies),
    ...requestOptions(operation, { guesses }),
    ...concurrencyOf(operation),
  };
  const own = commit ? undefined : modelFor(operation);
  if (!own) return { name, operation, request, commit };
  const noun = camelCase(/^(?:get|list|read|fetch|find)(\p{Lu}.*)/u.exec(name)?.[1] ?? name);
  const model = { ...own, name: modelNames.take(noun, name, `${name}Reply`) };
  return { name, operation, request, model, commit: { model: model.name, mode: "set" } };
}
