import { expect, it } from "vitest";
import { seen, simulate } from "../support/together/run";

// The full run:   SIMULATION_RUNS=10000 npm test -- --project dom together-simulation
// One seed again: SIMULATION_SEED=123 SIMULATION_RUNS=1 npm test -- --project dom together-simulation
const FIRST_SEED = Number(process.env.SIMULATION_SEED ?? 1);
const RUNS = Number(process.env.SIMULATION_RUNS ?? 100);

it(
  "shows the server's lists, rows and relations at rest, and offline all that was stored, with any mix of features",
  { timeout: 120_000 + RUNS * 1000 },
  async () => {
    for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) await simulate(seed);

    if (process.env.SIMULATION_RUNS) return console.info(seen);
    const cases = ["refused writes", "further pages", "reloads", "evictions", "screens found again offline"];
    expect([...cases, "screens that were right by themselves"].filter((name) => !(seen[name] > 5))).toEqual([]);
  },
);
