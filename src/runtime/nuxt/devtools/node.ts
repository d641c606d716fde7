import type { InspectorNodeTag } from "@vue/devtools-api";
import type { Fields } from "../../data/fields";

const COLOURS = { good: 0x047857, busy: 0x1d4ed8, warning: 0xb45309, bad: 0xb91c1c, plain: 0x475569 };

/** One line of the inspector's tree. */
export interface InspectorNode {
  id: string;
  label: string;
  tags?: InspectorNodeTag[];
  children?: InspectorNode[];
  /** What its panel shows. */
  details?(): Fields;
  /** What its two buttons do. */
  refetch?(): Promise<unknown>;
  invalidate?(): void;
}

export function tag(label: string, kind: keyof typeof COLOURS): InspectorNodeTag {
  return { label, textColor: 0xffffff, backgroundColor: COLOURS[kind] };
}

export function countTag(count: number, label: string, kind: keyof typeof COLOURS): InspectorNodeTag[] {
  return count ? [tag(`${count} ${label}`, kind)] : [];
}
