import { offline, useResourceItem, useStoreForm } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { bookResource, restApi } from "../support/rest";
import { onScreen, settled } from "../support/screen";

it("keeps what was typed when a form cancels its queued write", async () => {
  const api = await restApi();
  const books = bookResource({ extensions: [offline({ storage: sessionStorage })] });
  const { item, form } = onScreen(api.scope, () => {
    const item = useResourceItem(books, 1);
    return { item, form: useStoreForm(books, "update", { initial: item.row, params: { id: 1 } }) };
  });
  await settled(item);
  const { title } = item.row.value;
  api.hold(/PATCH/);
  form.values.title = "Typed";
  const submitted = form.submit();
  await api.next();
  form.abort();
  await submitted;
  await expect.poll(() => item.row.value.title).toBe(title);
  await settled(item);
  expect([form.values.title, form.dirty.value]).toEqual(["Typed", true]);
});
