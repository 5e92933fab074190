// Merges the repeats of a log as it streams by, in memory proportional to the number of distinct transitions.
import { LARGEST_COST } from "../model/read-costs.js";
import { AMOUNTS } from "../model/tables.js";
import type { Reference } from "../model/types.js";
import { Checker, show } from "../validation.js";
import { CostSummary } from "./cost-summary.js";
import { locate, REFERENCES } from "./log.js";
import type { Observation } from "./types.js";

const check = new Checker("invalid-log");

/** The outcomes that a transition keeps: `most`, unless all whose costs vary would then pass `total` between them. */
const OUTCOMES = { most: 32, fewest: 3, total: 1_000_000 } as const;

/** The observations of one outcome: their total weight, and where the first of its transition stands. */
export interface Count extends Observation {
  weight: number;
  readonly row: number;
}

/** A transition with its total weight and its first cost or reward, and a summary once another has differed. */
interface Running extends Count {
  summary: CostSummary | undefined;
}

/** The inner map at `key`, which is made if it is missing. */
export function branch<Inner>(map: Map<Reference, Map<Reference, Inner>>, key: Reference): Map<Reference, Inner> {
  let inner = map.get(key);
  if (!inner) {
    inner = new Map();
    map.set(key, inner);
  }
  return inner;
}

export class LogCounter {
  /** In order of first appearance. */
  private readonly transitions: Running[] = [];
  private readonly index = new Map<Reference, Map<Reference, Map<Reference, Running>>>();
  /** The number of transitions that have a summary. */
  private noisy = 0;

  /**
   * With `amounts` false, costs and rewards are passed over like any other extra key. A transition with up to `exact`
   * distinct ones keeps them, however large the log.
   */
  constructor(
    private readonly amounts: boolean,
    private readonly exact = 0,
  ) {}

  /** The number of distinct transitions. */
  get size(): number {
    return this.transitions.length;
  }

  private get mostOutcomes(): number {
    const affordable = Math.min(OUTCOMES.most, Math.floor(OUTCOMES.total / this.noisy));
    return Math.max(affordable, OUTCOMES.fewest, this.exact);
  }

  /** The weight must be positive. `row` names the place of an observation that has no `line`. */
  add(observation: Observation, row = 0): void {
    const { state, action, next, weight = 1, line } = observation;
    const byNext = branch(branch(this.index, state), action);
    let count = byNext.get(next);
    if (!count) {
      for (const key of REFERENCES) {
        const given = observation[key];
        if (typeof given === "string" || (Number.isInteger(given) && given >= 0)) continue;
        const place = `The "${key}" on ${locate(observation, row)}`;
        throw check.error(`${place} must be a label or an index, but it is ${show(given)}.`);
      }
      const { cost, reward } = this.amounts ? observation : ({} as Observation);
      count = { state, action, next, weight: 0, cost, reward, line, row, summary: undefined };
      byNext.set(next, count);
      this.transitions.push(count);
    }
    if (this.amounts) this.addAmount(count, observation, row);
    count.weight += weight;
  }

  private addAmount(count: Running, observation: Observation, row: number): void {
    // The first observation says which of the two the log has.
    const [first] = this.transitions;
    if (first.cost !== undefined && first.reward !== undefined) {
      throw check.error("The log has both costs and rewards. Without a model it needs one of the two.");
    }
    for (const key of AMOUNTS) {
      if (first[key] === undefined) {
        if (observation[key] === undefined) continue;
        throw check.error(`There is a ${key} on ${locate(observation, row)}, but none on ${locate(first, first.row)}.`);
      }
      const place = (): string => `The ${key} on ${locate(observation, row)}`;
      const amount = check.number(observation[key], place, -LARGEST_COST, LARGEST_COST);
      if (!count.summary && amount !== count[key]) {
        this.noisy++;
        count.summary = new CostSummary();
        count.summary.add(count[key] as number, count.weight, this.mostOutcomes);
      }
      count.summary?.add(amount, observation.weight ?? 1, this.mostOutcomes);
    }
  }

  /** One count per outcome, with the transitions in order of first appearance. It is a log itself. */
  finish(): Count[] {
    const counts: Count[] = [];
    for (const { state, action, next, weight, cost, reward, line, row, summary } of this.transitions) {
      const count = { state, action, next, weight, cost, reward, line, row };
      const atoms = summary?.finish(this.mostOutcomes);
      if (!atoms) counts.push(count);
      atoms?.costs.forEach((amount, index) => {
        counts.push({ ...count, weight: atoms.weights[index], [cost === undefined ? "reward" : "cost"]: amount });
      });
    }
    return counts;
  }
}
