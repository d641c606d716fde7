/** Each visitor has notes of their own, under the same ids. */
export const notes = createResource({
  name: "notes",
  url: "/api/notes",
  shape: shape((f) => ({ id: f.number(), text: f.string(), folderId: f.number() })),
});

export const folders = createResource({
  name: "folders",
  url: "/api/folders",
  shape: shape((f) => ({ id: f.number(), name: f.string() })),
  batch: (_, ids) => ({ ids: ids.join() }),
});
