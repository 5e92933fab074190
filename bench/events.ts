// Inventories whose demand is a shared event: how soon `solve` closes the gap, and how often its guarantee holds.
import { type InventoryOptions, inventory } from "../src/examples/index.js";
import { chiSquareQuantile } from "../src/learn/chi-square.js";
import { atMost, built, figure, type Group, type Measurements, summarize, type Target, time } from "./harness.js";

const SET = { kind: "likelihood", level: 0.95 } as const;
const OBSERVATIONS = [50, 200, 1000, 5000];

/** For an order, a unit ordered, a unit held and a lost sale. With free units, little demand can be as bad as much. */
const COSTS = [
  [4, 1, 0.2, 7],
  [0, 1, 0.1, 3],
  [40, 1, 0.2, 7],
  [10, 2, 0.5, 10],
  [100, 2, 0.1, 20],
  [20, 0, 1, 9],
];

const SIZES = [
  { capacity: 30, events: 10, samples: 3, tolerance: 1e-6, seconds: 1 },
  { capacity: 100, events: 40, samples: 1, tolerance: 1e-4, seconds: 10 },
];

const sizeName = ({ capacity, events }: (typeof SIZES)[number]): string => `Capacity ${capacity}, ${events} events`;

export const events: Group = {
  sides: {
    async ours() {
      const { createMdp, solve } = await built();
      const measurements: Measurements = {};
      for (const size of SIZES) {
        const { capacity, events, samples, tolerance, seconds: timeLimit } = size;
        for (const [fixedCost, unitCost, holdingCost, shortageCost] of COSTS) {
          const shop = { capacity, events, fixedCost, unitCost, holdingCost, shortageCost };
          for (let seed = 0; seed < samples * OBSERVATIONS.length; seed++) {
            const observations = OBSERVATIONS[seed % OBSERVATIONS.length];
            const mdp = createMdp(inventory({ ...shop, observations, seed }).model);
            const start = performance.now();
            const { value, bounds } = solve(mdp, SET, { tolerance, timeLimit });
            const key = `${sizeName(size)}|${[fixedCost, unitCost, holdingCost, shortageCost].join(", ")}|${seed}`;
            measurements[key] = summarize([performance.now() - start], (bounds.upper - bounds.lower) / value);
          }
        }
      }
      return measurements;
    },
  },

  report({ ours }) {
    const targets: Target[] = [];
    const rows = SIZES.flatMap((size) => {
      const within = (prefix: string) =>
        Object.keys(ours).flatMap((key) => (key.startsWith(prefix) ? [ours[key]] : []));
      const open = (prefix: string) => within(prefix).filter(({ answer }) => answer > size.tolerance);
      const goal = `${sizeName(size)}: inventories with a gap above ${size.tolerance} after ${size.seconds} s`;
      targets.push(atMost(goal, open(sizeName(size)).length, 0, ""));
      return COSTS.map((costs) => {
        const prefix = `${sizeName(size)}|${costs.join(", ")}|`;
        const runs = within(prefix);
        const times = summarize(
          runs.map(({ milliseconds }) => milliseconds),
          0,
        );
        const gaps = open(prefix).map(({ answer }) => `${figure(100 * answer)}%`);
        const slowest = Math.max(...runs.map(({ milliseconds }) => milliseconds));
        const closed = `${runs.length - gaps.length} of ${runs.length}`;
        return [
          sizeName(size),
          costs.join(", "),
          closed,
          time({ milliseconds: times.median }),
          time({ milliseconds: slowest }),
          gaps.join(", "),
        ];
      });
    });
    const header = ["Size", "Costs", "Closed", "Median time", "Longest", "Gaps left"];
    return { tables: [{ title: "Shared events", header, rows }], targets };
  },
};

const SAMPLES = 400;
const COVERAGE_CAPACITY = 15;
const COVERAGE_DAYS = [50, 200, 1000];
const SHARES = ["The set holds the true law", "The guarantee holds", "The plug-in value holds"];

/** Whether each claim of `SHARES` is true of one sample. */
async function checkSample(options: InventoryOptions): Promise<boolean[]> {
  const { createMdp, evaluate, solve, withEvents } = await built();
  const { model, law } = inventory(options);
  const mdp = createMdp(model);
  const truth = withEvents(mdp, { probabilities: law });
  const { counts = [], probabilities = [] } = mdp.events ?? {};
  const loss = law.reduce(
    (sum, share, event) => sum + (counts[event] && counts[event] * Math.log(probabilities[event] / share)),
    0,
  );
  const promises = [solve(mdp, SET), solve(mdp)].map(
    ({ policy, bounds }) => evaluate(truth, policy).value <= bounds.upper,
  );
  return [2 * loss <= chiSquareQuantile(SET.level, law.length - 1), ...promises];
}

export const demand: Group = {
  sides: {
    async ours() {
      const measurements: Measurements = {};
      for (const observations of COVERAGE_DAYS) {
        const checks: boolean[][] = [];
        for (let seed = 0; seed < SAMPLES; seed++)
          checks.push(await checkSample({ capacity: COVERAGE_CAPACITY, observations, seed }));
        SHARES.forEach((name, claim) => {
          measurements[`${observations}|${name}`] = summarize(
            [0],
            checks.filter((check) => check[claim]).length / SAMPLES,
          );
        });
      }
      return measurements;
    },
  },

  report({ ours }) {
    const rows = COVERAGE_DAYS.map((days) => [
      figure(days),
      ...SHARES.map((name) => `${figure(100 * ours[`${days}|${name}`].answer)}%`),
    ]);
    return { tables: [{ title: "Coverage at 95%", header: ["Observations", ...SHARES], rows }] };
  },
};
