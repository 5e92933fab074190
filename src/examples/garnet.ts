// Garnet models (Archibald, McKinnon and Thomas): random successors, probabilities and rewards.
import { uniformGenerator } from "../learn/random.js";
import { Checker } from "../validation.js";
import { blankColumns } from "./columns.js";
import type { Example } from "./types.js";

const check = new Checker("invalid-option");
const KEYS = ["states", "actions", "successors", "discount", "objective", "policyLevels", "seed"];

/** The argument of `garnet`. The paper's variant is `{ states, discount: 0.6, objective: "cost", policyLevels: 10 }`. */
export interface GarnetOptions {
  readonly states: number;
  /** 10 by default. */
  readonly actions?: number;
  /** How many states each state-action pair can reach; all by default. */
  readonly successors?: number;
  /** 0.95 by default. */
  readonly discount?: number;
  /** What each pair's uniform number on [0, 1) stands for; `"reward"` by default. */
  readonly objective?: "cost" | "reward";
  /** The policy's odds are whole numbers from 1 to this. By default they are uniform on [0, 1). */
  readonly policyLevels?: number;
  /** A whole number; 1 by default. */
  readonly seed?: number;
}

/** A random model, as typed columns, with a random policy. The same options give the same example everywhere. */
export function garnet(options: GarnetOptions): Example {
  check.record(options, "The argument of garnet", KEYS);
  const states = check.integer(options.states, "states", 1);
  const actions = check.integer(options.actions ?? 10, "actions", 1);
  const successors = check.integer(options.successors ?? states, "successors", 1);
  check.number(successors, "successors", 1, states);
  const objective = check.choice(options.objective ?? "reward", "objective", ["cost", "reward"]);
  const levels = options.policyLevels === undefined ? 0 : check.integer(options.policyLevels, "policyLevels", 1);
  const uniform = uniformGenerator(check.integer(options.seed ?? 1, "seed"));

  const transitions = blankColumns(states * actions * successors);
  const targets = Int32Array.from({ length: successors }, (_, index) => index);
  const takenBy = new Int32Array(states).fill(-1);
  const cuts = new Float64Array(successors - 1);
  let entry = 0;
  const drawRow = (state: number, action: number): void => {
    if (successors < states) {
      for (let taken = 0; taken < successors; ) {
        const target = Math.floor(uniform() * states);
        if (takenBy[target] !== entry) targets[taken++] = target;
        takenBy[target] = entry;
      }
      targets.sort();
    }
    // The gaps between sorted uniform cuts of [0, 1] are uniform on the simplex.
    for (let index = 0; index < cuts.length; index++) cuts[index] = uniform();
    cuts.sort();
    for (let index = 0, last = 0; index < successors; index++) {
      const cut = index < cuts.length ? cuts[index] : 1;
      transitions.state[entry] = state;
      transitions.action[entry] = action;
      transitions.next[entry] = targets[index];
      transitions.probability[entry++] = cut - last;
      last = cut;
    }
  };
  const blankRow = Array.from({ length: actions }, () => 0);
  const table = (cell: (state: number, action: number) => number): number[][] =>
    Array.from({ length: states }, (_, state) => blankRow.map((_, action) => cell(state, action)));

  const amounts = table((state, action) => {
    drawRow(state, action);
    return uniform();
  });
  const policy = table(() => (levels ? 1 + Math.floor(levels * uniform()) : uniform())).map((odds) => {
    const total = odds.reduce((sum, value) => sum + value);
    return odds.map((value) => value / total);
  });
  return { model: { discount: options.discount ?? 0.95, transitions, [`${objective}s`]: amounts }, policy };
}
