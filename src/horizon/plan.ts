// A policy that depends on the step, stored as its changes: a state's rows hold until its next listed step.
import { normalize } from "../model/distribution.js";
import { isTerminal, resolve } from "../model/lookup.js";
import { requirePair } from "../model/tables.js";
import type { Layout, Mdp, StepPolicy } from "../model/types.js";
import { Checker, show } from "../validation.js";

const check = new Checker("invalid-policy");
const KEYS = ["step", "state", "action", "probability"] as const;

/** Sorted by step, state and action. */
export type Plan = StepPolicy<Int32Array, Float64Array>;

/** Writes the policy of a step into `shares`, by the pairs of that step's model. */
export type Schedule = (step: number, mdp: Mdp, shares: Float64Array) => void;

interface StepShares {
  readonly layout: Layout;
  readonly shares: Float64Array;
}

/** The states in which two steps differ, in their actions or in the policy. */
function differences({ layout: own, shares: played }: StepShares, { layout, shares }: StepShares): number[] {
  const states: number[] = [];
  for (let state = 0; state < own.stateStart.length - 1; state++) {
    let pair = own.stateStart[state];
    let other = layout.stateStart[state];
    const last = own.stateStart[state + 1];
    let same = layout.stateStart[state + 1] - other === last - pair;
    for (; same && pair < last; pair++, other++)
      same = played[pair] === shares[other] && own.pairAction[pair] === layout.pairAction[other];
    if (!same) states.push(state);
  }
  return states;
}

/** Takes the policies of the steps from the last to the first. */
export class PlanWriter {
  private readonly chunks: Plan[] = [];
  private later: StepShares | undefined;

  /** Lists the next step's policy in these states. */
  private list(step: number, states: Iterable<number>): void {
    if (!this.later) return;
    const { layout, shares } = this.later;
    const rows: number[][] = [[], [], []];
    for (const state of states) {
      for (let pair = layout.stateStart[state]; pair < layout.stateStart[state + 1]; pair++) {
        if (!shares[pair]) continue;
        rows[0].push(state);
        rows[1].push(layout.pairAction[pair]);
        rows[2].push(shares[pair]);
      }
    }
    if (rows[0].length === 0) return;
    const [state, action] = [rows[0], rows[1]].map((column) => new Int32Array(column));
    this.chunks.push({ step: state.map(() => step), state, action, probability: new Float64Array(rows[2]) });
  }

  /** `changed` names the states whose policy differs from the next step's, if the caller knows. */
  add(step: number, layout: Layout, shares: Float64Array, changed?: readonly number[]): void {
    const { later } = this;
    if (later) this.list(step + 1, (later.layout === layout && changed) || differences(later, { layout, shares }));
    if (later?.layout === layout) later.shares.set(shares);
    else this.later = { layout, shares: shares.slice() };
  }

  /** The policy last added holds from step 0. */
  finish(): Plan {
    this.list(0, this.later?.layout.stateStart.subarray(1).keys() ?? []);
    let place = this.chunks.reduce((sum, { step }) => sum + step.length, 0);
    const [step, state, action] = [0, 1, 2].map(() => new Int32Array(place));
    const plan = { step, state, action, probability: new Float64Array(place) };
    for (const chunk of this.chunks) {
      place -= chunk.step.length;
      for (const key of KEYS) plan[key].set(chunk[key], place);
    }
    return plan;
  }
}

/** Checks a policy by step. Each of its rows is checked against the model of the steps that it serves, when they come. */
export function readPlan({ states, actions }: Mdp, given: unknown): Schedule {
  const table = check.record(given, "The policy", KEYS);
  const count = check.list(table.step, "The policy's step").length;
  const columns = KEYS.map((key) => check.list(table[key], `The policy's ${key}`, count, "row"));
  const place = (key: string, row: number): string => `The policy's ${key}[${row}]`;
  const steps = Float64Array.from(columns[0], (value, row) => check.integer(value, place("step", row)));
  const [owners, moves] = [states, actions].map((labels, index) =>
    Int32Array.from(columns[index + 1], (value, row) =>
      resolve(check, labels, value, () => place(KEYS[index + 1], row)),
    ),
  );
  const chances = Float64Array.from(columns[3], (value, row) =>
    check.number(value, () => place("probability", row), 0),
  );
  const order = owners
    .map((_, row) => row)
    .sort((left, right) => owners[left] - owners[right] || steps[left] - steps[right]);
  // By state: where its rows start in `order`, and the place after the last that has come into force.
  const start = new Int32Array(states.length + 1);
  for (const state of owners) start[state + 1]++;
  for (let state = 0; state < states.length; state++) start[state + 1] += start[state];
  const cursor = start.slice();
  return (step, mdp, shares) => {
    const { stateStart } = mdp.layout;
    shares.fill(0);
    for (let state = 0; state < states.length; state++) {
      if (isTerminal(mdp.layout, state)) continue;
      let end = cursor[state];
      while (end < start[state + 1] && steps[order[end]] <= step) end++;
      while (end > start[state] && steps[order[end - 1]] > step) end--;
      cursor[state] = end;
      if (end === start[state])
        throw check.error(`The policy has no row for state ${show(states[state])} at step ${step} or before.`);
      const since = steps[order[end - 1]];
      for (let at = end - 1; at >= start[state] && steps[order[at]] === since; at--) {
        const row = order[at];
        if (chances[row] > 0)
          shares[requirePair(check, mdp, state, moves[row], `At step ${step}, the policy`)] += chances[row];
      }
      const subject = (): string => `The policy's probabilities in state ${show(states[state])} at step ${since}`;
      normalize(check, shares, stateStart[state], stateStart[state + 1], subject);
    }
  };
}

/** A result's probabilities by `[state][action]` at one step, counted from 0. Without a horizon, its `policy`. */
export function policyAt(
  result: { readonly policy: number[][]; readonly policyByStep?: Plan },
  step: number,
): number[][] {
  check.integer(step, "step");
  const table = result.policy.map((row) => row.slice());
  const plan = result.policyByStep;
  for (let row = 0; plan && plan.step[row] <= step; row++) {
    const shares = table[plan.state[row]];
    if (plan.state[row] !== plan.state[row - 1] || plan.step[row] !== plan.step[row - 1]) shares.fill(0);
    shares[plan.action[row]] = plan.probability[row];
  }
  return table;
}
