import type { ZodObject, ZodType } from "zod";
import type { ActionState } from "../action/context";
import { mapFields } from "../data/fields";
import type { Cell } from "../model/cell";
import type { StoreInstance } from "../scope/instance";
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
}

/** `input` with other fields. It keeps the checks of the whole object, unless `changes` replaces them. */
export function reshape(input: ZodType, changes: Partial<ZodObject["def"]>): ZodType {
  return input.clone({ ...input.def, ...changes });
}

/** In a patch, any field may be left out. That does not let the visitor empty it. */
function asRequired(field: ZodType): ZodType {
  return field.type === "optional" ? defOf(field).innerType! : field;
}

export function targetOf(store: StoreInstance, action: ActionState): FormTarget {
  const { method, commits, options, patches = method === "PATCH" } = action.definition;
  const { input } = options;
  const cell = commits[0] && store.cells[commits[0].model];
  const fields = input && defOf(input).shape;
  const schema = patches && fields ? reshape(input, { shape: mapFields(fields, asRequired) }) : input;
  return { store, action, cell, input, fields, patches, schema: schema ?? cell?.definition.shape };
}
