// The worst case of value(policy) − value(baseline) under one kernel of a ball that the whole model shares.
import { boundDifference } from "../bounds/ball/difference.js";
import { narrowingBytes } from "../bounds/ball/narrowing.js";
import { spanOf } from "../criterion/question.js";
import { RobustMdpError } from "../errors.js";
import { byTransition } from "../model/kernel.js";
import { readPolicy } from "../model/policy.js";
import type { Mdp, PolicyInput } from "../model/types.js";
import { openBall } from "../sets/ball.js";
import type { RowSet } from "../sets/row-set.js";
import type { DivergenceBall, NormBall } from "../sets/types.js";
import { requireEnding } from "../total/duration.js";
import { type Both, ResidentDifference } from "../wasm/difference.js";
import { Evaluator } from "../wasm/evaluator.js";
import { Floats, hasMemory, withMemory } from "../wasm/memory.js";
import type { Payoff } from "../wasm/types.js";
import { Landscape } from "./climb.js";
import { Clock } from "./clock.js";
import { evaluate } from "./index.js";
import { readOptions } from "./options.js";
import { Run } from "./run.js";
import type { Options, Result } from "./types.js";
import { Workspace } from "./workspace.js";
import { WorstCase } from "./worst-case.js";

/** The search's share of the default budget, and its restarts. */
const SEARCH = { share: 0.25, restarts: 6 };
/** The share of a time limit for the search and the joint bound. The bounds of each policy alone get the rest. */
const JOINT_TIME = 0.6;

export type DifferenceResult = Pick<Result, "value" | "bounds" | "status" | "nominalValue" | "kernel">;

class DifferenceLandscape extends Landscape {
  private readonly evaluators: Both<Evaluator>;
  private point: Floats;
  private difference = 0;

  constructor(
    workspace: Workspace,
    private readonly both: ResidentDifference,
  ) {
    super(workspace, both.played);
    this.evaluators = [workspace.evaluator, new Evaluator(workspace.model)];
    this.point = workspace.set.start;
  }

  override valueAt(point: Floats): number {
    const [own, other] = this.evaluators.map((each, side) => each.evaluate(this.both.policies[side], point));
    this.point = point;
    this.difference = own - other;
    return this.difference;
  }

  override provenValue(): number {
    const { both, point } = this;
    return this.evaluators.reduce(
      (sum, each, side) => sum - each.valueError(both.policies[side], point),
      this.difference,
    );
  }

  override payoff(): Payoff {
    const [own, other] = this.evaluators;
    return this.both.gradient([own.values, other.values], [own.solveOccupancy(), other.solveOccupancy()]);
  }

  /** About what the difference would be if each policy had a kernel of its own: to first order, from the centre. */
  estimateApart(): number {
    const { start } = this.set;
    return this.evaluators.reduce(
      (sum, each, side) => sum + this.linearGain(each.kernelGradient(this.both.policies[side]), start),
      this.valueAt(start),
    );
  }
}

/** The bound from the policy's worst case and the baseline's best, which may come from different kernels. */
function boundApart(
  mdp: Mdp,
  [policy, baseline]: Both<PolicyInput>,
  ball: NormBall | DivergenceBall,
  run: Run,
): number {
  const [bad, good] = mdp.objective === "cost" ? (["upper", "lower"] as const) : (["lower", "upper"] as const);
  const worst = evaluate(mdp, policy, ball, { ...run.innerOptions(1 / 2), nature: "adversarial" }).bounds[bad];
  const best = evaluate(mdp, baseline, ball, { ...run.innerOptions(1), nature: "cooperative" }).bounds[good];
  return run.signed(worst - best) + 2 * Number.EPSILON * (Math.abs(worst) + Math.abs(best));
}

interface Findings {
  readonly search: WorstCase;
  readonly nominal: number;
  /** About the least that `boundApart` could give. */
  readonly apart: number;
}

/** Searches, and proves what the two occupancy boxes can. Everything is a cost. */
function searchAndProve(set: RowSet, policies: Both<Floats>, run: Run): Findings {
  const difference = new ResidentDifference(set.hull, policies);
  const landscape = new DifferenceLandscape(new Workspace(set, run), difference);
  const search = new WorstCase(landscape);
  const nominal = landscape.valueAt(set.model.nominal);
  const apart = landscape.estimateApart();
  const [late, searched] = [run.timeShare(JOINT_TIME), run.share(SEARCH.share)];
  search.begin(difference.played, set.start, () => searched() || late());
  const { lower, upper } = set.model.criterion.valueRange();
  search.upper = policies[0].view.every((share, pair) => share === policies[1].view[pair]) ? 0 : upper - lower;
  const open = (): boolean => search.upper > search.cutoff && !late();
  for (let restart = 0; restart < SEARCH.restarts && open() && !searched(); restart++) search.restart();
  if (!open() || !set.distance || !hasMemory(2 * narrowingBytes(set.model))) return { search, nominal, apart };

  landscape.valueAt(search.point);
  set.maximize(landscape.payoff(), landscape.target);
  const { oraclePrice, definition } = set.hull;
  const guess = (Math.abs(search.value - nominal) || upper - lower) / definition.budget;
  const price = oraclePrice > 0 && oraclePrice < Infinity ? oraclePrice : guess;
  const proof = boundDifference(difference, set.distance, search, price, (bound) => {
    search.upper = Math.min(search.upper, bound);
  });
  while (open() && !run.spent() && !proof.next().done) run.report(search.value, search.lower, search.upper);
  return { search, nominal, apart };
}

/** How much worse than `baseline` can `policy` be? `ball` has the scope "model". Values have the model's sign. */
export function worstDifference(
  mdp: Mdp,
  policy: PolicyInput,
  baseline: PolicyInput,
  ball: NormBall | DivergenceBall,
  options: Options = {},
): DifferenceResult {
  const clock = new Clock(options);
  return withMemory(() => {
    const span = spanOf(mdp);
    if (span === "horizon") throw new RobustMdpError("invalid-model", "A baseline needs a model without a horizon.");
    const set = openBall(mdp, ball);
    // What the process is worth where it starts at its end is the same for both.
    const run = new Run(set.model, readOptions(options, "evaluate", false, span), clock, { cost: 0, rounding: 0 });
    const policies = [Floats.from(readPolicy(mdp, policy)), Floats.from(readPolicy(mdp, baseline))] as const;
    if (span === "total") requireEnding(set.model, set.hull, policies);
    const { search, nominal, apart } = searchAndProve(set, policies, run);
    const { value, lower } = search;
    let { upper } = search;
    if (!run.stopped && upper > Math.max(search.cutoff, apart))
      upper = Math.min(upper, boundApart(mdp, [policy, baseline], ball, run));
    return {
      value: run.signed(value),
      bounds: run.bounds(lower, Math.max(upper, value)),
      status: run.status(upper - lower <= run.allowedGap(value)),
      nominalValue: run.signed(nominal),
      kernel: byTransition(mdp, set.model.stated, search.point.view.slice()),
    };
  });
}
