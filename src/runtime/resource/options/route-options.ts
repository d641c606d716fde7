import type { Fields } from "../../data/fields";
import type { FromRow } from "../../shape/input-fields";

/** What the route of `list` or of `update` takes beside the options of a request. */
export interface RouteOptions {
  /** For a list by POST: the query parameters that go into its JSON body. A name like `page.size` is nested there. */
  inBody?: readonly string[];
  /** For `update`: the query parameter that names the fields of the body, or a function that makes a query of them. */
  mask?: string | ((fields: string[]) => Fields);
  /** For an update by PUT: makes its body from the loaded row, before the changes go on it. Default: the row. */
  fromRow?: FromRow;
}
