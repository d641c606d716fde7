import type { ZodObject, ZodType } from "zod";
import type { ActionState } from "../action/context";
import { mapFields, own } from "../data/fields";
import type { Layout } from "../data/layout";
import { EXPLAINS } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import type { Cell } from "../model/cell";
import type { StoreInstance } from "../scope/instance";
import { layoutOf } from "../shape/layout";
import { defOf } from "../shape/schema";

/** What a form needs to know of its action. */
export interface FormTarget {
  store: StoreInstance;
  action: ActionState;
  /** The model that its reply goes into. */
  cell?: Cell;
  input?: ZodType;
  /** The fields of `input`, when that is an object. */
  fields?: Record<string, ZodType>;
  /** What the values are read by: `input`, else the model's shape. */
  schema?: ZodType;
  /** Whether it takes the changed fields alone. */
  patches: boolean;
  /** Whether it changes a row that is there already: a PATCH or a PUT. */
  edits: boolean;
  /** The fields that go with any change, though they are unchanged. */
  alwaysSent: readonly string[];
  /** The resource's `version` field. */
  version?: string;
  layout: Layout;
  /** Whether `locking` guards the action, so that a conflict must be resolved before a save. */
  locks: boolean;
}

/** `input` with other fields. It keeps the checks of the whole object, unless `changes` replaces them. */
export function reshape(input: ZodType, changes: Partial<ZodObject["def"]>): ZodType {
  return input.clone({ ...input.def, ...changes });
}

/** In a patch, any field may be left out. That does not let the visitor empty it. */
function asRequired(field: ZodType): ZodType {
  return field.type === "optional" ? defOf(field).innerType! : field;
}

export function targetOf(store: StoreInstance, action: ActionState, alwaysSend: readonly string[] = []): FormTarget {
  const { method, commits, options, patches = method === "PATCH" } = action.definition;
  const { input } = options;
  const cell = commits[0] && store.cells[commits[0].model];
  const fields = input && defOf(input).shape;
  const schema = patches && fields ? reshape(input, { shape: mapFields(fields, asRequired) }) : input;

  const stray = fields && alwaysSend.find((name) => !own(fields, name));
  if (stray) {
    const advice = EXPLAINS && `Add it to the input, or use one of: ${Object.keys(fields).join(", ")}.`;
    throw new TypeError(at(action.where, `alwaysSend names "${stray}", which its input lacks.`, advice));
  }
  const version = store.versionField;
  return {
    store,
    action,
    cell,
    input,
    fields,
    patches,
    version,
    locks: !!store.lockedActions?.includes(action.key),
    schema: schema ?? cell?.definition.shape,
    edits: patches || method === "PUT",
    alwaysSent: version && own(fields, version) ? [...alwaysSend, version] : alwaysSend,
    layout: layoutOf(cell?.definition.shape, input),
  };
}
