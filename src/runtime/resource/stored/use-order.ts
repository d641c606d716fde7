import { equal } from "../../data/immutable";

/**
 * What a storage holds of one kind, least recently used first. This tab's uses stay on top of whatever another tab
 * stores, until they are saved.
 */
export class UseOrder<Key, Value> {
  private items = new Map<Key, Value>();
  /** Each use is an object of its own, so that one which is made during a save can be told from those in it. */
  private readonly unsaved = new Map<Key, { value?: Value; base?: Value }>();

  get(key: Key): Value | undefined {
    return this.items.get(key);
  }

  values(): Value[] {
    return [...this.items.values()];
  }

  /** Makes a value the most recently used one. Without a value, the key is removed. */
  use(key: Key, value?: Value): void {
    this.unsaved.delete(key);
    this.unsaved.set(key, { value });
    this.put(key, value);
  }

  /** The same, for a value that is only derived from the stored one. If another tab stores a new one, that wins. */
  amend(key: Key, value: Value): void {
    const earlier = this.unsaved.get(key);
    const base = earlier ? earlier.base : (this.items.get(key) ?? value);
    this.use(key, value);
    this.unsaved.get(key)!.base = base;
  }

  /** Counts a key as used now. `value` is for the case that the storage has none. */
  touch(key: Key, value: Value): void {
    this.amend(key, this.items.get(key) ?? value);
  }

  private put(key: Key, value?: Value): void {
    this.items.delete(key);
    if (value !== undefined) this.items.set(key, value);
  }

  /** Takes what the storage holds. */
  replace(stored: Iterable<[Key, Value]>): void {
    this.items = new Map(stored);
    for (const [key, use] of this.unsaved) {
      const other = this.items.get(key);
      const isOvertaken = use.base !== undefined && other !== undefined && !equal(other, use.base);
      if (isOvertaken) Object.assign(use, { value: other, base: other });
      this.put(key, use.value);
    }
  }

  /** Call it as a save begins, with what that holds. It returns the function to call once the save has succeeded. */
  beginSave(saved: Iterable<[Key, Value]>): () => void {
    const uses = [...this.unsaved];
    return () => {
      for (const [key, use] of uses) {
        const latest = this.unsaved.get(key);
        if (latest === use) this.unsaved.delete(key);
        else if (latest?.base !== undefined) latest.base = use.value;
      }
      this.replace(saved);
    };
  }
}
