// The page that bench/forms.ts bundles: an invoice's form, with three inputs and their errors to a line.
import {
  createApp,
  defineComponent,
  h,
  nextTick,
  reactive,
  shallowRef,
  vModelText,
  type VNode,
  withDirectives,
} from "vue";
import { createResource, createStoreScope, shape, useStoreForm } from "../src/runtime/index";

const invoices = createResource({
  name: "invoices",
  url: "/invoices",
  shape: shape((f) => ({
    id: f.number(),
    customer: f.string().min(1),
    lines: f
      .array(f.object({ id: f.number(), title: f.string().min(1), count: f.int().min(1), price: f.number() }))
      .min(1),
  })),
});

type Line = Record<string, unknown>;
type Errors = { value: Record<string, string | undefined> };

function lineView(line: Line, index: number, errors: Errors): VNode {
  const cells = ["title", "count", "price"].flatMap((key) => [
    withDirectives(
      h("input", {
        type: key === "title" ? "text" : "number",
        "onUpdate:modelValue": (value: unknown) => (line[key] = value),
      }),
      [[vModelText, line[key]]],
    ),
    h("small", errors.value[`lines.${index}.${key}`]),
  ]);
  return h("p", { key: line.id as number }, cells);
}

const LineRow = defineComponent(
  (props: { line: Line; index: number; errors: Errors }) => () => lineView(props.line, props.index, props.errors),
  { props: ["line", "index", "errors"] },
);

const KEYSTROKES = 40;

/** Mounts a form, and returns a function that types into it and gives the milliseconds of one keystroke. */
function mount(count: number, hasRowComponents: boolean, hasForm: boolean): () => Promise<number> {
  const lines = Array.from({ length: count }, (_, id) => ({ id: id + 1, title: `Line ${id}`, count: 1, price: 5 }));
  const initial = { id: 1, customer: "Harbour Books", lines };
  const root = document.querySelector("main")!.appendChild(document.createElement("div"));
  const app = createApp({
    setup() {
      const { values, errors, dirty, valid } = hasForm
        ? useStoreForm(invoices, "update", { initial, params: { id: 1 } })
        : { values: reactive(initial), errors: shallowRef({}), dirty: shallowRef(true), valid: shallowRef(true) };
      const row = (line: Line, index: number): VNode =>
        hasRowComponents ? h(LineRow, { key: line.id as number, line, index, errors }) : lineView(line, index, errors);
      return () => [h("div", values.lines!.map(row)), h("button", { disabled: !dirty.value || !valid.value }, "Save")];
    },
  });
  app.use(createStoreScope()).mount(root);

  const input = root.querySelectorAll("input")[3 * (count >> 1)]!;
  async function type(text: string): Promise<void> {
    input.value = text;
    input.dispatchEvent(new Event("input", { bubbles: true }));
    await nextTick();
  }
  return async () => {
    await type("");
    if (hasForm && !root.textContent.includes("required")) throw new Error("An emptied title shows no error.");
    await type("a");
    const start = performance.now();
    for (let length = 2; length < KEYSTROKES + 2; length++) await type("a".repeat(length));
    const elapsed = performance.now() - start;
    if (root.querySelector("button")!.disabled) throw new Error("The form cannot be saved.");
    return elapsed / KEYSTROKES;
  };
}

Object.assign(window, { mount });
