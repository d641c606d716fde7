import type { HarlemPlugin } from "@harlem/core";
import type { ActionConfig } from "../action/options";
import type { ViewClone } from "../view/definition";
import type { FormConfig } from "./form-config";

/** The options of `configureStores` and `createStoreScope`. */
export interface StoresConfig {
  action?: ActionConfig;
  model?: {
    /** The identifier of shapes that mark none. Default: `"id"`. */
    identifier?: string;
  };
  view?: {
    /** What resolvers get when their view sets no `clone`. */
    clone?: ViewClone;
  };
  /** The defaults of every `useStoreForm`. */
  form?: FormConfig;
  /** A consola level: below 0 is silent, 0 shows errors, 1 warnings too, 4 each request as well. Default: 1. */
  logger?: number;
  /** Harlem plugins. Each is installed once per scope. */
  plugins?: HarlemPlugin[];
}
