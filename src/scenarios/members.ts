// The scenarios as members of a panel, and one policy's value under each.
import type { Members } from "../branching/panel.js";
import { type Process, Staged, Stationary } from "../branching/process.js";
import type { Mdp } from "../model/types.js";
import type { ScenarioSet } from "../sets/scenarios/scenario-set.js";
import { Evaluator } from "../wasm/evaluator.js";
import { Floats, Runs } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { Risk } from "../wasm/risk.js";
import { ScenarioView } from "../wasm/scenarios.js";

/** The process that answers the question of `mdp` on a resident model. `sign` is that of the resident costs. */
export function processOf({ horizon, endCosts }: Mdp, model: ResidentModel, sign = 1): Process {
  if (horizon === undefined) return new Stationary(new Evaluator(model));
  return new Staged(model, horizon, endCosts?.map((cost) => sign * cost) ?? new Float64Array(model.states));
}

/** One policy under every scenario. */
export interface Appraisal {
  readonly values: Floats;
  readonly stateValues: Runs;
  /** By scenario, a proven bound on the error of its value. */
  readonly errors: Floats;
  readonly narrowest: number;
}

export class Scenarios implements Members {
  readonly process: Process;
  readonly risk: Risk;
  private readonly view: ScenarioView;

  /** With `side` −1, nature favours the scenarios that suit the policy. */
  constructor(mdp: Mdp, set: ScenarioSet, side: 1 | -1 = 1) {
    const { caps } = set;
    this.view = new ScenarioView(set.hull);
    this.process = processOf(mdp, this.view.model, set.model.sign);
    // The mean leaves nature no choice, so it has no side.
    const chooses = caps.reduce((sum, cap) => sum + cap) > 1 + Number.EPSILON * caps.length;
    this.risk = new Risk(caps, chooses ? side : 1);
  }

  select(scenario: number): Floats {
    return this.view.show(scenario);
  }

  /** It allocates. */
  appraise(policy: Floats): Appraisal {
    const { process, risk } = this;
    const [values, errors] = [new Floats(risk.count), new Floats(risk.count)];
    const stateValues = new Runs(risk.count, process.values.length);
    let narrowest = 0;
    for (let scenario = 0; scenario < risk.count; scenario++) {
      const kernel = this.select(scenario);
      values.view[scenario] = process.evaluate(policy, kernel);
      errors.view[scenario] = process.error(policy, kernel);
      stateValues.each[scenario].copy(process.values);
      narrowest = Math.max(narrowest, process.narrowestGap(policy));
    }
    return { values, stateValues, errors, narrowest };
  }
}
