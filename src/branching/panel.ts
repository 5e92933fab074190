// A finite list of kernels that judges policies by the risk of their values: the scenarios, or the worst members that a
// search has found in a larger set.
import type { Pausing } from "../bounds/prover.js";
import { Floats, Runs } from "../wasm/memory.js";
import { Minimax } from "../wasm/minimax.js";
import { PolicyBox } from "../wasm/policy-box.js";
import type { Risk } from "../wasm/risk.js";
import type { Process } from "./process.js";

/** The most corners of a box that one policy mixes, and the most numbers in all of them. */
const CORNERS = { most: 80, fewest: 8, numbers: 2e6 };

export interface Members {
  readonly process: Process;
  /** A member whose cap is 0 does not count, and is never asked for. */
  readonly risk: Risk;
  /** The member's kernel, until the next call. */
  select(member: number): Floats;
  /** Takes in new members. It is called between two passes over the list. */
  admit?(): void;
}

export class Panel {
  readonly box: PolicyBox;
  readonly minimax: Minimax;
  /** By member, of the policy last judged: its value, its weight in the risk, and its visits to each decision. */
  readonly values: Floats;
  readonly weights: Floats;
  readonly visits: Runs;
  /** A proven bound on the error of its risk. */
  error = 0;

  constructor(readonly members: Members) {
    const { process, risk } = members;
    this.box = new PolicyBox(process.start);
    const corners = Math.floor(Math.max(CORNERS.fewest, Math.min(CORNERS.most, CORNERS.numbers / this.box.size)));
    this.minimax = new Minimax(this.box, risk, corners);
    this.values = Floats.zeros(risk.count);
    this.weights = new Floats(risk.count);
    this.visits = new Runs(risk.count, this.box.decisions);
  }

  /** The policy's risk. `inspect` is called after each member's evaluation. */
  *judge(policy: Floats, inspect?: (member: number, kernel: Floats) => void): Pausing<number> {
    const { members, values } = this;
    const { process, risk } = members;
    let error = 0;
    for (let member = 0; member < risk.count; member++) {
      if (!risk.caps.view[member]) continue;
      const kernel = members.select(member);
      values.view[member] = process.evaluate(policy, kernel);
      error = Math.max(error, process.error(policy, kernel));
      process.writeVisits(policy, kernel, this.visits.each[member]);
      inspect?.(member, kernel);
      yield;
    }
    const value = risk.weigh(values, this.weights);
    this.error = error + risk.rounding(values, this.weights);
    return value;
  }

  /** Writes the deterministic policy of the box that is nearest to `policy`. */
  round(policy: Floats): Floats {
    return policy.copy(this.box.pour(policy.combine(-1, policy, 0, policy)));
  }
}
