import type { Definition } from "../../action/context";
import type { Fields } from "../../data/fields";
import type { FromRow } from "../../shape/input-fields";

/** What the route of `list` or of `update` takes beside the options of a request. */
export interface RouteOptions {
  /** For a list by POST: the query parameters that go into its JSON body. A name like `page.size` is nested there. */
  inBody?: readonly string[];
  /** For `update`: the query parameter that names the fields of the body, or a function that makes a query of them. */
  mask?: string | ((fields: string[]) => Fields);
  /** For `update`: loads the row, and makes the body of it, before the changes go on that. A PUT's default is the row. */
  fromRow?: FromRow;
}

/** Whether an update loads its row and sends all of it, since the server clears what the request leaves out. */
export function updatesWholeRow({ patches, method, options }: Definition): boolean {
  return !!patches && (method === "PUT" || !!(options as RouteOptions).fromRow);
}
