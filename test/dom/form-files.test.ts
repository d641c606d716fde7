import { fileInput, useResourceItem, useStoreForm } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { testScope } from "../support/books";
import { REQUIRED, resourceOf } from "../support/forms";
import { partsOf } from "../support/multipart";
import { onScreen, settled } from "../support/screen";
import { serve } from "../support/server";

const cover = new File(["picture"], "cover.png");

/** The row has the file's URL, and the bodies have the file. */
async function showForm(action) {
  const server = await serve(({ method }) => ({
    id: 1,
    title: "A",
    cover: method === "GET" ? "/old.png" : "/new.png",
  }));
  const body = z.object({ title: z.string(), cover: z.file() });
  const things = resourceOf(
    { title: z.string(), cover: z.string() },
    { input: { create: body, update: body.partial() } },
  );
  const { item, form } = onScreen(testScope({ action: { endpoint: server.url } }), () => {
    const item = useResourceItem(things, 1);
    const options = action === "create" ? {} : { initial: item.row, params: { id: 1 } };
    return { item, form: useStoreForm(things, action, options) };
  });
  await settled(item);
  return { form, writes: () => server.requests.slice(1) };
}

it("asks for a z.file() field, and sends it in one multipart request", async () => {
  const { form, writes } = await showForm("create");
  await form.submit();
  expect(form.errors.value).toEqual({ cover: REQUIRED });
  Object.assign(form.values, { title: "A", cover });
  await form.submit();
  expect(await Promise.all(writes().map(partsOf))).toEqual([["title=A", "cover=@cover.png:picture"]]);
  expect([form.status.value, form.progress.value]).toEqual(["success", null]);
});

it.each(["update", "replace"])("does not send the URL of a stored file back, by %s", async (action) => {
  const { form, writes } = await showForm(action);
  form.values.title = "B";
  await form.submit();
  expect(writes().map(({ body }) => body)).toEqual([{ title: "B" }]);
});

it("goes back to the stored file when a choice is cancelled", async () => {
  const { form, writes } = await showForm("update");
  const stored = form.values.cover;
  const target = { files: [] };
  for (const files of [[cover], [cover], []]) {
    target.files = files;
    fileInput(form.values, "cover").onChange({ target });
  }
  await form.submit();
  expect([form.values.cover, form.status.value, writes()]).toEqual([stored, "unchanged", []]);
  expect(stored).toEqual(expect.any(String));
});

it("shows the stored file in place of the chosen one after a save", async () => {
  const { form } = await showForm("update");
  form.values.cover = cover;
  await form.submit();
  expect([form.values.cover, form.dirty.value, form.valid.value]).toEqual(["/new.png", false, true]);
});
