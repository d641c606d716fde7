export interface Verdict {
  work: string;
  measured: string;
  target: string;
  met: boolean;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

export function round(value: number): string {
  return value >= 1000 ? Math.round(value).toLocaleString("en") : value.toPrecision(3);
}

export function atMost(work: string, value: number, limit: number, unit = "×"): Verdict {
  return { work, measured: `${round(value)} ${unit}`, target: `≤ ${limit} ${unit}`, met: value <= limit };
}

export function atLeast(work: string, value: number, limit: number): Verdict {
  return { work, measured: `${round(value)} ×`, target: `≥ ${limit} ×`, met: value >= limit };
}

export function printTable(title: string, head: string[], rows: (string | number)[][]): void {
  const line = (cells: (string | number)[]): string =>
    `| ${cells.map((cell) => (typeof cell === "number" ? round(cell) : cell)).join(" | ")} |`;
  console.log([`\n### ${title}\n`, line(head), line(head.map(() => "---")), ...rows.map(line)].join("\n"));
}

/**
 * The median of what each job returns. The jobs take turns, with another going first each round, so that drift in the
 * machine's speed hits all alike. The first fifth of the rounds only warms up.
 */
export async function interleave(
  jobs: ((round: number) => number | Promise<number>)[],
  rounds: number,
): Promise<number[]> {
  const samples = jobs.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < jobs.length; turn++) {
      const index = (round + turn) % jobs.length;
      const sample = await jobs[index]!(round);
      if (round >= rounds / 5) samples[index]!.push(sample);
    }
  }
  return samples.map(median);
}

/** Milliseconds. */
export async function time(work: () => unknown): Promise<number> {
  const start = performance.now();
  const result = work();
  if (result instanceof Promise) await result;
  return performance.now() - start;
}
