// The order of a merged list.

/** An item's index in each version of the list, or -1. */
export interface Positions {
  base: number;
  mine: number;
  theirs: number;
}

export function sortedBy<Item extends Positions>(side: keyof Positions, items: readonly Item[]): Item[] {
  return items.filter((item) => item[side] >= 0).sort((a, b) => a[side] - b[side]);
}

/**
 * Orders the items that all three versions have. Two items change places if either side has swapped them. There is no
 * such order where the moves contradict each other.
 */
export function mergeOrder<Item extends Positions>(items: readonly Item[]): Item[] | undefined {
  const base = sortedBy("base", items);
  const mine = sortedBy("mine", items);
  const theirs = sortedBy("theirs", items);
  const isUnmoved = (side: Item[]): boolean => side.every((item, index) => item === base[index]);
  if (isUnmoved(mine)) return theirs;
  if (isUnmoved(theirs)) return mine;

  const comesBefore = (a: Item, b: Item): boolean =>
    a.base < b.base ? a.mine < b.mine && a.theirs < b.theirs : a.mine < b.mine || a.theirs < b.theirs;
  const order: Item[] = [];
  for (const item of items) {
    const index = items.filter((other) => comesBefore(other, item)).length;
    if (order[index]) return undefined;
    order[index] = item;
  }
  return order;
}

/**
 * Puts the other items among the `ordered` ones. Each stays behind the item that it followed, or at the end if it was
 * there. In one place, theirs come first.
 */
export function arrange<Item extends Positions>(ordered: readonly Item[], items: readonly Item[]): Item[] {
  const isOrdered = new Set(ordered);
  const followers = new Map<Item | "start" | "end", Item[]>();
  for (const side of ["theirs", "mine"] as const) {
    const list = sortedBy(side, items);
    const last = list.findLastIndex((item) => isOrdered.has(item));
    let anchor: Item | "start" = "start";
    list.forEach((item, index) => {
      if (isOrdered.has(item)) anchor = item;
      if (isOrdered.has(item) || (side === "mine" && item.theirs >= 0)) return;
      const place = index > last ? "end" : anchor;
      if (!followers.has(place)) followers.set(place, []);
      followers.get(place)!.push(item);
    });
  }
  const behind = (place: Item | "start" | "end"): Item[] => followers.get(place) ?? [];
  return [...behind("start"), ...ordered.flatMap((item) => [item, ...behind(item)]), ...behind("end")];
}
