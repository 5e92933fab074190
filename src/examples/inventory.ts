// A shop that orders stock each day, and loses the sales that it cannot meet. The day's demand is the shared event.
import { uniformGenerator } from "../learn/random.js";
import { Checker } from "../validation.js";
import { blankColumns } from "./columns.js";
import type { Example } from "./types.js";

const check = new Checker("invalid-option");
const COSTS = { fixedCost: 4, unitCost: 1, holdingCost: 0.2, shortageCost: 7 };
const KEYS = ["capacity", "events", ...Object.keys(COSTS), "meanDemand", "observations", "discount", "seed"];
/** By default the mean demand is this share of the number of events. */
const MEAN_SHARE = 0.4;

/** The argument of `inventory`. */
export interface InventoryOptions {
  /** The most units in stock, once the day's order has come. 30 by default. */
  readonly capacity?: number;
  /** The demand is 0, 1, …, up to one less than this. 10 by default. */
  readonly events?: number;
  /** For placing an order; 4 by default. */
  readonly fixedCost?: number;
  /** For each unit ordered; 1 by default. */
  readonly unitCost?: number;
  /** For each unit left at the end of the day; 0.2 by default. */
  readonly holdingCost?: number;
  /** For each unit of demand that is not met; 7 by default. */
  readonly shortageCost?: number;
  /** The true law is Poisson with this mean, cut off at the last event. 0.4 × `events` by default. */
  readonly meanDemand?: number;
  /** The model gets the counts of this many days, drawn from the true law. 200 by default. */
  readonly observations?: number;
  /** 0.95 by default. */
  readonly discount?: number;
  /** A whole number; 1 by default. */
  readonly seed?: number;
}

/** What `inventory` returns. Its `policy` fills the shelf whenever the stock is below the mean demand. */
export interface Inventory extends Example {
  /** The true probability of each demand. */
  readonly law: number[];
}

function poissonLaw(mean: number, events: number): number[] {
  const logarithms = [0];
  for (let demand = 1; demand < events; demand++) logarithms.push(logarithms[demand - 1] + Math.log(mean / demand));
  const top = logarithms.reduce((most, logarithm) => Math.max(most, logarithm));
  const odds = logarithms.map((logarithm) => Math.exp(logarithm - top));
  const total = odds.reduce((sum, odd) => sum + odd);
  return odds.map((odd) => odd / total);
}

function drawCounts(law: readonly number[], days: number, uniform: () => number): number[] {
  const counts = law.map(() => 0);
  for (let day = 0; day < days; day++) {
    let demand = 0;
    for (let rest = uniform() - law[0]; rest >= 0 && demand + 1 < law.length; ) rest -= law[++demand];
    counts[demand]++;
  }
  return counts;
}

/** A state is the stock in the morning, and an action the units to order, which come at once. */
export function inventory(options: InventoryOptions = {}): Inventory {
  check.record(options, "The argument of inventory", KEYS);
  const capacity = check.integer(options.capacity ?? 30, "capacity", 1);
  const events = check.integer(options.events ?? 10, "events", 1);
  const price = (name: keyof typeof COSTS): number => check.number(options[name] ?? COSTS[name], name);
  const [fixed, unit] = [price("fixedCost"), price("unitCost")];
  const [holding, shortage] = [price("holdingCost"), price("shortageCost")];
  const mean = check.positive(options.meanDemand ?? MEAN_SHARE * events, "meanDemand");
  const days = check.integer(options.observations ?? 200, "observations", 1);
  const uniform = uniformGenerator(check.integer(options.seed ?? 1, "seed"));

  const { state, action, next, probability: cost } = blankColumns(((capacity + 1) * (capacity + 2) * events) / 2);
  const event = new Int32Array(state.length);
  for (let stock = 0, row = 0; stock <= capacity; stock++) {
    for (let order = 0; stock + order <= capacity; order++) {
      for (let demand = 0; demand < events; demand++, row++) {
        const left = stock + order - demand;
        state[row] = stock;
        action[row] = order;
        event[row] = demand;
        next[row] = Math.max(0, left);
        cost[row] = (order > 0 ? fixed + unit * order : 0) + (left > 0 ? holding * left : -shortage * left);
      }
    }
  }
  const law = poissonLaw(mean, events);
  return {
    model: {
      discount: options.discount ?? 0.95,
      transitions: { state, action, event, next, cost },
      events: { counts: drawCounts(law, days, uniform) },
    },
    policy: Array.from({ length: capacity + 1 }, (_, stock) => (stock < mean ? capacity - stock : 0)),
    law,
  };
}
