import {
  type Conflict,
  createResource,
  dateText,
  fileInput,
  shape,
  useAutosave,
  useLeaveGuard,
  useResourceItem,
  useStoreForm,
} from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";
import { z } from "zod";

const tripShape = shape((f) => ({
  id: f.number(),
  title: f.string(),
  day: f.date().nullable(),
  stops: f.array(f.object({ place: f.string() })),
  cover: f.string(),
}));
const body = tripShape.extend({ cover: z.file() }).omit({ id: true });
const trips = createResource({
  name: "trips",
  url: "/trips",
  shape: tripShape,
  input: { create: body, update: body.partial() },
});

it("binds dates and files to the fields that hold them", () => {
  const { values } = useStoreForm(trips, "create");
  expectTypeOf(dateText(values)).toEqualTypeOf<{ day: string }>();
  fileInput(values, "cover");
  // @ts-expect-error: not a file
  fileInput(values, "title");
});

it("types the rows of a list, and the result of a save", () => {
  const { rowsOf } = useStoreForm(trips, "create", {
    onSuccess: (trip) => expectTypeOf(trip.id).toEqualTypeOf<number>(),
  });
  rowsOf("stops").add({ place: "Porto" });
  // @ts-expect-error: not a field of a stop
  rowsOf("stops").add({ title: "Porto" });
});

it("edits a row that has a URL where the body has a file", () => {
  const { row } = useResourceItem(trips, 1);
  const { values } = useStoreForm(trips, "update", { initial: row, params: { id: 1 } });
  expectTypeOf(values.title).toEqualTypeOf<string | undefined>();
  // @ts-expect-error: a number is no title
  useStoreForm(trips, "create", { initial: { title: 1 } });
});

it("takes FormData as the body of a resource", () => {
  void trips.action.update({ params: { id: 1 }, body: new FormData() });
  // @ts-expect-error: a create needs its fields
  void trips.action.create({ body: {} });
});

it("asks for the parameters that name the row", () => {
  // @ts-expect-error: no options
  useStoreForm(trips, "update");
  // @ts-expect-error: no params
  useStoreForm(trips, "update", {});
  // @ts-expect-error: no params
  useStoreForm(trips, "replace", { initial: {} });
  // @ts-expect-error An update needs the params of its row.
  useStoreForm(trips, "update", { params: {} });
});

it("types alwaysSend and conflicts, and fits autosave and the leave guard", () => {
  const form = useStoreForm(trips, "update", { params: { id: 1 }, alwaysSend: ["title"] });
  // @ts-expect-error: not a field
  useStoreForm(trips, "update", { params: { id: 1 }, alwaysSend: ["titel"] });
  expectTypeOf(form.conflicts.value).toEqualTypeOf<readonly Conflict[]>();
  // @ts-expect-error: not a side
  form.resolve("ours");
  useAutosave(form, { enabled: () => true });
  useLeaveGuard([form, useStoreForm(trips, "create")], { confirm: async () => true });
});
