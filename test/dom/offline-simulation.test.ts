import { expect, it } from "vitest";
import { seen, simulate } from "../support/simulation/run";

// The full run:  SIMULATION_RUNS=10000 npm test -- --project dom offline-simulation
// One seed again: SIMULATION_SEED=123 SIMULATION_RUNS=1 npm test -- --project dom offline-simulation
const FIRST_SEED = Number(process.env.SIMULATION_SEED ?? 1);
const RUNS = Number(process.env.SIMULATION_RUNS ?? 60);

it(
  "ends with each client equal to the server, and each write applied once, as its owner",
  { timeout: 120_000 + RUNS * 1000 },
  async () => {
    for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) await simulate(seed);

    if (process.env.SIMULATION_RUNS) return console.info(seen);
    const cases = ["failed", "unsure", "reloads in a request", "user changes", "writes that name a temporary id"];
    cases.push("expired keys", "replayed errors", "redirects to the sign-in page", "damaged queues");
    expect(cases.filter((name) => !(seen[name] > 5))).toEqual([]);
  },
);
