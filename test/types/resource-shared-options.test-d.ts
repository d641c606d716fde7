import { createResource, type ResourceOptions, shape } from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";

it("takes options that an app shares between its resources", () => {
  const shared: Omit<ResourceOptions, "name" | "url" | "shape" | "identifier" | "input"> = { optimistic: true };
  const rows = createResource({ ...shared, name: "rows", url: "/rows", shape: shape((f) => ({ id: f.number() })) });
  expectTypeOf(rows.action.delete).toBeFunction();
  expectTypeOf(rows.view.list.value).toEqualTypeOf<readonly { readonly id: number }[]>();
});
