// Checks a program's observations, and merges those that repeat.
import { LARGEST_COST } from "../model/read-costs.js";
import { AMOUNTS } from "../model/tables.js";
import type { Reference } from "../model/types.js";
import { Checker, show } from "../validation.js";
import { locate } from "./log.js";
import { TransitionCounter } from "./transition-counter.js";
import type { Observation } from "./types.js";

const check = new Checker("invalid-log");

/** The observations of one outcome: their total weight, and where the first of its transition stands. */
export interface Count extends Observation {
  readonly weight: number;
  readonly row: number;
}

export function checkAmount(
  key: (typeof AMOUNTS)[number],
  amount: unknown,
  at: Pick<Observation, "line">,
  row = 0,
): number {
  return check.number(amount, () => `The ${key} on ${locate(at, row)}`, -LARGEST_COST, LARGEST_COST);
}

export class LogCounter {
  private readonly counter = new TransitionCounter();
  private readonly numbers = new Map<Reference, number>();
  /** The first observation of each transition. */
  private readonly firsts: Count[] = [];

  /** With `amounts` false, costs and rewards are passed over like any other extra key. */
  constructor(private readonly amounts: boolean) {}

  /** The weight must be positive. `row` names the place of an observation that has no `line`. */
  add(observation: Observation, row: number): void {
    const isNew = this.counter.add(
      this.number(observation, "state", row),
      this.number(observation, "action", row),
      this.number(observation, "next", row),
      observation.weight ?? 1,
      this.amounts ? this.amount(observation, row) : 0,
    );
    if (!isNew) return;
    const { state, action, next, line } = observation;
    const { cost, reward } = this.amounts ? observation : ({} as Observation);
    this.firsts.push({ state, action, next, weight: 0, cost, reward, line, row });
  }

  private number(observation: Observation, key: "state" | "action" | "next", row: number): number {
    const given = observation[key];
    const known = this.numbers.get(given);
    if (known !== undefined) return known;
    if (typeof given === "string" || (Number.isInteger(given) && given >= 0))
      return this.numbers.set(given, this.numbers.size).size - 1;
    const place = `The "${key}" on ${locate(observation, row)}`;
    throw check.error(`${place} must be a label or an index, but it is ${show(given)}.`);
  }

  private amount(observation: Observation, row: number): number {
    // The first observation says which of the two the log has.
    const first = this.firsts[0] ?? observation;
    if (first.cost !== undefined && first.reward !== undefined) {
      throw check.error("The log has both costs and rewards. Without a model it needs one of the two.");
    }
    let amount = 0;
    for (const key of AMOUNTS) {
      if (first[key] !== undefined) amount = checkAmount(key, observation[key], observation, row);
      else if (observation[key] !== undefined)
        throw check.error(`There is a ${key} on ${locate(observation, row)}, but none on ${locate(first, first.row)}.`);
    }
    return amount;
  }

  /** One count per outcome, with the transitions in order of first appearance. It is a log itself. */
  finish(): Count[] {
    const counts: Count[] = [];
    this.counter.forEachOutcome((transition, weight, amount) => {
      const { state, action, next, cost, reward, line, row } = this.firsts[transition];
      const [paid, earned] = [cost === undefined ? cost : amount, reward === undefined ? reward : amount];
      counts.push({ state, action, next, weight, cost: paid, reward: earned, line, row });
    });
    return counts;
  }
}
