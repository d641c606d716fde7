import { createResource, shape, useResourceItem, useStoreForm } from "nuxt-shapestore/runtime";
import { z } from "zod";
import { restApi } from "./rest";
import { onScreen, settled } from "./screen";

export const REQUIRED = "This field is required.";
export const NOT_SAVED = "This could not be saved. Please try again.";

const lastWrite = ({ requests }) => requests.findLast(({ method }) => method !== "GET");

export function resourceOf(fields, options = {}) {
  return createResource({ name: "things", url: "/things", shape: shape({ id: z.number(), ...fields }), ...options });
}

/** A mounted form that creates a row with these fields. `sent` gives the body of the last write. */
export async function createForm(fields, options = {}, resourceOptions = {}) {
  const api = await restApi([]);
  const things = resourceOf(fields, resourceOptions);
  const form = onScreen(api.scope, () => useStoreForm(things, "create", options));
  return { api, things, form, sent: () => lastWrite(api)?.body };
}

/** A mounted form that edits `row`, which is in wire form, once that has loaded. */
export async function editForm(fields, row, { action = "update", ...options } = {}, resourceOptions = {}) {
  const api = await restApi([{ id: 1, ...row }]);
  const things = resourceOf(fields, resourceOptions);
  const { item, form } = onScreen(api.scope, () => {
    const item = useResourceItem(things, 1);
    return { item, form: useStoreForm(things, action, { initial: item.row, params: { id: 1 }, ...options }) };
  });
  await settled(item);
  api.takeLog();
  return { api, things, item, form, sent: () => lastWrite(api)?.body };
}

/** Submits a form, and answers with this body. */
export async function refuse({ api, form }, body, status = 422) {
  api.hold(/^P/);
  const saving = form.submit();
  (await api.next()).refuse(status, body);
  await saving;
  api.hold(false);
  return form.errors.value;
}
