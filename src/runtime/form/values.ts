import { computed, type ComputedRef, reactive, shallowReactive, toRaw } from "vue";
import { type Fields, isList, isNested, isPlain, mapFields, own, readPath } from "../data/fields";
import { copy, equal } from "../data/immutable";
import { keysOf, type Layout } from "../data/layout";
import { matchRows, type Path, type RowKeys } from "./rows";

/** An input holds `given`, which stands for `meant` for as long as it stays so. */
interface StandIn {
  given: unknown;
  meant: unknown;
}

/** Says whether the input at a path keeps what it holds, though its field takes another value. */
export type Keeps = (path: Path) => boolean;

/** The object that the inputs are bound to. */
export interface InputValues {
  values: Fields;
  /** A plain copy that never changes. The next one shares with it each row that was not edited. */
  typed: ComputedRef<Fields>;
  /** Lets the value at `path` stand for `meant`, until it is changed. */
  standFor(path: Path, meant: unknown): void;
  /** Changes the inputs wherever `next` differs from `now`, which is what they stand for. Rows keep their keys. */
  update(now: Fields, next: Fields, keeps?: Keeps): void;
  /** Puts into each input the value that it stands for. */
  release(this: void): void;
}

export function createInputValues(rows: RowKeys, layout: Layout): InputValues {
  const values = reactive<Fields>({});
  /** By the key of an object or a list, and then by field. */
  const standIns = shallowReactive(new Map<number, Record<string, StandIn>>());
  /** Each object has a copy of its own, so that a keystroke copies one row and not all. */
  const copies = new WeakMap<object, ComputedRef<unknown>>();

  function copyOf(value: unknown): unknown {
    if (!isNested(value)) return copy(value);
    if (!copies.has(value)) {
      copies.set(
        value,
        computed(() => copyFields(value)),
      );
    }
    return copies.get(value)!.value;
  }

  function copyFields(parent: object): object {
    const held = standIns.get(rows.keyOf(parent));
    function copyField(value: unknown, key: string | number): unknown {
      const standIn = own(held, key as string);
      return standIn && Object.is(standIn.given, value) ? standIn.meant : copyOf(value);
    }
    return rows.inherit(isList(parent) ? parent.map(copyField) : mapFields(parent as Fields, copyField), parent);
  }

  function setStandIn(parent: object, key: string | number, meant: unknown): void {
    const standIn = { given: own(parent as Fields, key as string), meant };
    standIns.set(rows.keyOf(parent), { ...standIns.get(rows.keyOf(parent)), [key]: standIn });
  }

  /** What `parent` is to hold at `key`. Objects are made anew, since the app may have put in one that is not ours. */
  function updated(parent: object, path: Path, now: unknown, next: unknown, at: Layout, keeps?: Keeps): unknown {
    const key = path.at(-1)!;
    const given = toRaw(own(parent as Fields, key));
    if (equal(now, next)) return given;
    const below = (name: string | number, item: unknown, inner: Layout): unknown =>
      updated(given as object, [...path, String(name)], own(now as Fields, name as string), item, inner, keeps);

    if (isList(given) && isList(now) && isList(next)) {
      const matches = matchRows(next, now, at);
      const items = next.map((item, index) => {
        const inner = at.at(index, next);
        return matches[index]! < 0 ? rows.copyAs(item, item, inner) : below(matches[index]!, item, inner);
      });
      return rows.inherit(items, given);
    }
    if (isPlain(given) && isPlain(now) && isPlain(next)) {
      const fields = mapFields(next, (item, name) => below(name, item, at.at(name, next)));
      return rows.inherit(fields, given);
    }
    if (typeof given === "object" || isNested(next) || !keeps?.(path)) return rows.copyAs(next, next, at);
    setStandIn(parent, key, next);
    return given;
  }

  function update(now: Fields, next: Fields, keeps?: Keeps): void {
    for (const key of keysOf(values, next)) {
      values[key] = updated(toRaw(values), [key], own(now, key), own(next, key), layout.at(key, next), keeps);
    }
  }

  const typed = computed(() => copyFields(values) as Fields);
  return {
    values,
    typed,
    update,
    standFor: (path, meant) => setStandIn(readPath(values, path.slice(0, -1)) as object, path.at(-1)!, meant),
    release() {
      if (!standIns.size) return;
      const meant = typed.value;
      standIns.clear();
      update(typed.value, meant);
    },
  };
}
