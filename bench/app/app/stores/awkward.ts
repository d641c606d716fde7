/** Rows with all that JSON alone would change, or that would end the page's script. */
export const awkwardRows = () => [
  { id: 1, value: '</script><!--<script>\u2028"\\' },
  { id: 2 },
  { id: 3, value: undefined },
  { id: 4, value: [-0, Number.NaN, Infinity, 2n ** 64n, new Date(5), null] },
  { id: 5, value: { __v_isRef: true, value: "</script>".repeat(10) } },
];

/** Rows that only devalue can carry. */
export const unpackableRows = () => [
  { id: 1, value: JSON.parse('{ "__proto__": { "admin": true } }') },
  { id: 2, value: new Map([[1, new Set(["</script>"])]]) },
];

const awkwardShape = shape((f) => ({ id: f.number(), value: f.unknown().optional() }));

export const awkwardStore = createStore({
  name: "awkward",
  model: ({ many }) => ({ packed: many(awkwardShape), unpacked: many(awkwardShape) }),
});
