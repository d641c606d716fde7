/** Each visitor has notes of their own, under the same ids. */
export const notes = createResource({
  name: "notes",
  url: "/api/notes",
  shape: shape((f) => ({ id: f.number(), text: f.string() })),
});
