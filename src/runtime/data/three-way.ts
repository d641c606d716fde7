import { type Fields, isList, isPlain, mapFields, own, put } from "./fields";
import { equal } from "./immutable";
import { isStoredFormOf, isUnedited, keysOf, type Layout } from "./layout";
import { hasUniqueIds, haveIdentifiers, matchItems } from "./match-items";
import { arrange, mergeOrder, type Positions, sortedBy } from "./merge-order";

/**
 * A value that two people have changed to different things. For an item that one of them removed, that side is
 * `undefined`.
 * @example for (const { path, mine, theirs } of form.conflicts.value) console.log(path, mine, theirs);
 */
export interface Conflict {
  /** Dotted, as in a form's `errors`: `"lines.0.count"`. */
  path: string;
  /** What the edit began on. */
  base: unknown;
  /** The visitor's value, or `undefined` if they removed it. */
  mine: unknown;
  /** The other person's value, or `undefined` if they removed it. */
  theirs: unknown;
}

export type Side = "mine" | "theirs";

export interface MergeOptions {
  layout: Layout;
  /** Settles a conflict. One that it leaves open keeps `mine`. */
  choose?(conflict: Conflict): Side | undefined;
  /** `theirs` is the server's reply to saving `base`. */
  isReply?: boolean;
}

export interface Merged<Value = unknown> {
  value: Value;
  /** What `value` is an edit of: `theirs`, but where a conflict is open. A later merge then finds that one again. */
  base: Value;
}

interface Versions<Value = unknown> {
  base: Value;
  mine: Value;
  theirs: Value;
}

interface Context extends MergeOptions {
  /** Those that are open. */
  conflicts: Conflict[];
  /** The paths of all that were met, settled or not. */
  met: Path[];
}

type Path = readonly (string | number)[];

/** The base of an open conflict. It equals no value, so typing the old value again does not end the conflict unseen. */
class Disputed {
  value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}

/** A base as plain values. */
export function withoutDisputes<Value>(base: Value): Value;
export function withoutDisputes(base: unknown): unknown {
  if (base instanceof Disputed) return base.value;
  if (isList(base)) return base.map(withoutDisputes);
  return isPlain(base) ? mapFields(base, withoutDisputes) : base;
}

/** Asks who wins. Without an answer, the conflict is open. */
function decide(context: Context, path: Path, { base, mine, theirs }: Versions): Side | undefined {
  const conflict = { path: path.join("."), base: withoutDisputes(base), mine, theirs };
  const side = context.choose?.(conflict);
  context.met.push(path);
  if (!side) context.conflicts.push(conflict);
  return side;
}

function mergeAsOneValue(context: Context, path: Path, versions: Versions, layout: Layout): Merged {
  const { mine, theirs } = versions;
  const base = withoutDisputes(versions.base);
  const isUntouched = !(versions.base instanceof Disputed) && isUnedited(base, mine, layout);
  if (isUntouched || isUnedited(mine, theirs, layout)) return { value: theirs, base: theirs };
  if (isUnedited(base, theirs, layout)) return { value: mine, base: theirs };
  const side = decide(context, path, versions);
  return side ? { value: versions[side], base: theirs } : { value: mine, base: new Disputed(base) };
}

function mergeFields(context: Context, path: Path, versions: Versions<Fields>, layout: Layout): Merged<Fields> {
  const merged: Merged<Fields> = { value: {}, base: {} };
  for (const key of keysOf(versions.mine, versions.theirs)) {
    const inner = layout.at(key, versions.mine);
    const field = { base: own(versions.base, key), mine: own(versions.mine, key), theirs: own(versions.theirs, key) };
    const isTheirsToSet = inner.isReadonly && (field.mine === undefined || !equal(field.base, field.theirs));
    const { value, base } = isTheirsToSet
      ? { value: field.theirs, base: field.theirs }
      : mergeValue(context, [...path, key], field, inner);
    // An emptied input keeps its key. A key that one side has removed stays away.
    const isKept = value !== undefined || (Object.hasOwn(versions.mine, key) && field.mine === undefined);
    if (isKept) put(merged.value, key, value);
    if (base !== undefined) put(merged.base, key, base);
  }
  return merged;
}

/** Each item that some version of a list has, with its index in each. */
function alignItems({ isReply }: Context, lists: Versions<readonly Fields[]>, layout: Layout): Positions[] {
  const { base, mine, theirs } = lists;
  const inMine = matchItems(base, mine, layout.identifier, { isEdit: true });
  const inTheirs = matchItems(base, theirs, layout.identifier, { isReply });
  const items = base.map((_, index) => ({ base: index, mine: inMine[index]!, theirs: inTheirs[index]! }));

  const addedTo = (list: readonly Fields[], matches: number[]): number[] => {
    const matched = new Set(matches);
    return [...list.keys()].filter((index) => !matched.has(index));
  };
  const addedByThem = addedTo(theirs, inTheirs).map((index) => ({ base: -1, mine: -1, theirs: index }));
  for (const index of addedTo(mine, inMine)) {
    const id = own(mine[index], layout.identifier);
    // Both have added one item if it has one id, or if theirs is what a save of mine has left whose reply was lost.
    const isSameItem = (other: Fields): boolean =>
      id == null ? isStoredFormOf(mine[index], other, layout) : equal(id, own(other, layout.identifier));
    const twin = addedByThem.find((item) => item.mine < 0 && isSameItem(theirs[item.theirs]!));
    if (twin) twin.mine = index;
    else items.push({ base: -1, mine: index, theirs: -1 });
  }
  return [...items, ...addedByThem];
}

/** An item that one side has edited, and the other removed. */
function isEditedAndRemoved({ base, mine, theirs }: Versions<Fields | undefined>, layout: Layout): boolean {
  const kept = mine ?? theirs;
  if (!base || !kept || (mine && theirs)) return false;
  // An id that the server has given it since is no edit.
  const { identifier } = layout;
  return !isUnedited({ ...base, [identifier]: kept[identifier] }, kept, layout);
}

function mergeItem(context: Context, path: Path, versions: Versions<Fields | undefined>, layout: Layout): Merged {
  const { base, mine, theirs } = versions;
  if (base && mine && theirs) return mergeValue(context, path, versions, layout, true);
  if (base && !isEditedAndRemoved(versions, layout)) return { value: undefined, base: theirs };
  if (!base && !(mine && theirs && !isStoredFormOf(mine, theirs, layout))) {
    return { value: theirs ?? mine, base: theirs };
  }
  const side = decide(context, path, versions);
  return side ? { value: versions[side], base: theirs } : { value: mine, base };
}

function mergeItems(context: Context, path: Path, lists: Versions<readonly Fields[]>, layout: Layout): Merged {
  const items = alignItems(context, lists, layout);
  const versionsOf = ({ base, mine, theirs }: Positions): Versions<Fields | undefined> => ({
    base: lists.base[base],
    mine: lists.mine[mine],
    theirs: lists.theirs[theirs],
  });
  const common = items.filter(({ base, mine, theirs }) => base >= 0 && mine >= 0 && theirs >= 0);
  const order = mergeOrder(common);
  const side = order ? undefined : decide(context, path, lists);

  // Paths count the items as the visitor has them while every conflict is open.
  const isContested = (item: Positions): boolean => isEditedAndRemoved(versionsOf(item), layout);
  const isShown = (item: Positions): boolean =>
    item.base < 0 || (item.mine >= 0 && (item.theirs >= 0 || isContested(item)));
  const shown = arrange(order ?? sortedBy("mine", common), items).filter(isShown);
  const merged = new Map<Positions, Merged>();
  const mergeAt = (item: Positions, index: number): unknown =>
    merged.set(item, mergeItem(context, [...path, index], versionsOf(item), layout));

  const earlier = context.met.length;
  shown.forEach(mergeAt);
  // An item that the visitor has removed has its index in `theirs`, unless a conflict of a shown item has that.
  const taken = new Set(context.met.slice(earlier).map((met) => met[path.length]));
  let spare = Math.max(shown.length, lists.theirs.length);
  for (const item of items.filter((other) => !merged.has(other))) {
    const needsSpare = taken.has(item.theirs) && isContested(item);
    mergeAt(item, needsSpare ? spare : item.theirs);
    if (needsSpare) spare++;
  }

  const listOf = (ordered: Positions[], part: keyof Merged): unknown[] =>
    arrange(ordered, items).flatMap((item) => merged.get(item)![part] ?? []);
  return {
    value: listOf(order ?? sortedBy(side ?? "mine", common), "value"),
    base: listOf(sortedBy(order || side ? "theirs" : "base", common), "base"),
  };
}

/** False where one side has put another thing in its place, like another owner or another member of a union. */
function isOneThing(
  { isReply }: Context,
  { base, mine, theirs }: Versions<Fields>,
  layout: Layout,
  isMatched?: boolean,
): boolean {
  const kind = layout.kindOf(withoutDisputes(base));
  if (layout.kindOf(mine) !== kind || layout.kindOf(theirs) !== kind) return false;
  const [baseId, myId, theirId] = [base, mine, theirs].map((object) => own(object, layout.identifier));
  return !!isMatched || (equal(myId, baseId) && (equal(theirId, baseId) || baseId == null || (!!isReply && !baseId)));
}

/** `isMatched` says that the three are one item of a list. */
function mergeValue(context: Context, path: Path, versions: Versions, layout: Layout, isMatched?: boolean): Merged {
  const { base, mine, theirs } = versions;
  if (equal(mine, theirs) || equal(base, theirs)) return { value: mine, base: theirs };
  if (equal(base, mine)) return { value: theirs, base: theirs };

  if (isPlain(base) && isPlain(mine) && isPlain(theirs)) {
    const objects = { base, mine, theirs };
    if (isOneThing(context, objects, layout, isMatched)) return mergeFields(context, path, objects, layout);
  }
  if (isList(base) && isList(mine) && isList(theirs)) {
    const itemLayout = layout.at(0, mine);
    const { identifier } = itemLayout;
    const lists = { base, mine, theirs } as Versions<readonly Fields[]>;
    const isIdentified =
      !layout.isTuple &&
      mine.every(isPlain) &&
      haveIdentifiers([base, theirs], identifier) &&
      [lists.base, lists.theirs].every((list) => hasUniqueIds(list, identifier));
    if (isIdentified) return mergeItems(context, path, lists, itemLayout);
  }
  return mergeAsOneValue(context, path, versions, layout);
}

/**
 * Merges two edits of one row, at every depth. Items of a list are matched by their identifiers, and a list without
 * them is one value. It changes none of its arguments, and its result shares parts with them.
 */
export function mergeThreeWay(
  versions: Versions<Fields>,
  options: MergeOptions,
): Merged<Fields> & { conflicts: Conflict[] } {
  const context: Context = { ...options, conflicts: [], met: [] };
  return { ...mergeFields(context, [], versions, options.layout), conflicts: context.conflicts };
}
