import { getCurrentInstance, onMounted, onScopeDispose } from "vue";
import type { ZodType } from "zod";
import { type Fields, isNested, own, readPath } from "../data/fields";
import { equal } from "../data/immutable";
import { fieldOf, outputBase } from "../shape/field-of";
import type { Draft } from "./draft";
import type { Path } from "./rows";

// What a form can learn from the inputs' events, and not from the values that `v-model` gives it.

/** The paths at which `after` has the number, and `before` has not, or has it as another text. */
function placesOf(number: number, before: unknown, after: unknown, path: Path = []): Path[] {
  if (Object.is(before, after)) return [];
  if (!isNested(after)) return after === number ? [path] : [];
  return Object.entries(after).flatMap(([key, item]) =>
    placesOf(number, own(before as Fields, key), item, [...path, key]),
  );
}

function holdsDigits(schema: ZodType | undefined, values: Fields, path: Path): boolean {
  const field = path.reduce(
    (parent, key, depth) => fieldOf(parent, readPath(values, path.slice(0, depth)), key),
    schema,
  );
  return !!field && ["string", "bigint"].includes(outputBase(field).type);
}

/**
 * Listens to the inputs of a form's component. It returns a function that tells whether the field at a path was edited
 * since the focus last moved, and so has the cursor.
 */
export function listenToInputs({ inputs, rows }: Draft, schema: ZodType | undefined): (path: Path) => boolean {
  const { typed } = inputs;
  /** The field that each number input is bound to. More digits may not change its number, and then nothing tells. */
  const boundTo = new WeakMap<EventTarget, { path: Path; typed: Fields }>();
  let typedAtBlur = typed.value;

  /** `v-model` turns the text of a number input into a number, which has room for 15 digits and no closing zeros. */
  function keepDigits(input: HTMLInputElement, text: string, before: Fields): void {
    const number = Number.parseFloat(text);
    const known = boundTo.get(input);
    const knownPath = known && rows.follow(known.path, known.typed, typed.value);
    const [path = knownPath] = placesOf(number, before, typed.value);
    if (!path || readPath(inputs.values, path) !== number || !holdsDigits(schema, typed.value, path)) return;
    inputs.standFor(path, /^-?\d+(?:\.\d+)?$/.test(text) ? text : number);
    // On `change`, `v-model` writes its number back into the input.
    if (input.value !== text) input.value = text;
    boundTo.set(input, { path, typed: typed.value });
  }

  function onInput(event: Event): void {
    const input = event.composedPath()[0] as HTMLInputElement;
    if (input.type !== "number") return;
    const text = input.value;
    const before = typed.value;
    // Added last, so that it runs after the listener of `v-model`.
    input.addEventListener(event.type, () => keepDigits(input, text, before), { once: true });
  }

  function onFocusOut({ target }: Event): void {
    // The window has lost the focus, and the visitor will type on.
    if (document.activeElement === target) return;
    inputs.release();
    typedAtBlur = typed.value;
  }

  const listeners = Object.entries({ input: onInput, change: onInput, focusout: onFocusOut });
  const roots = new Set<Node>();
  const component = getCurrentInstance();
  if (component) {
    onMounted(() => {
      // Inputs may be teleported, and the component may not be in the document yet.
      roots.add(document).add((component.vnode.el as Node | null)?.getRootNode() ?? document);
      for (const root of roots) for (const [type, listener] of listeners) root.addEventListener(type, listener, true);
    });
    onScopeDispose(() => {
      for (const root of roots) {
        for (const [type, listener] of listeners) root.removeEventListener(type, listener, true);
      }
    });
  }

  return (path) => {
    const earlierPath = rows.follow(path, typed.value, typedAtBlur);
    return !earlierPath || !equal(readPath(typed.value, path), readPath(typedAtBlur, earlierPath));
  };
}
