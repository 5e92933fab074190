// `solve` with a cooperating nature. The costs are negated, so the policy and the kernel both maximise. On a
// non-rectangular set they take turns, and the bound is that of the hull or of a branching on the parameters.
import { createJointProver } from "../bounds/affine/joint.js";
import { RowSet } from "../sets/row-set.js";
import { Floats } from "../wasm/memory.js";
import { POINT } from "../wasm/row-set.js";
import { Landscape } from "./climb.js";
import { cooperate } from "./cooperative-operator.js";
import { iterateExactly } from "./exact.js";
import { Replies } from "./replies.js";
import type { Answer, Workspace } from "./workspace.js";
import { evaluateGlobally, WorstCase } from "./worst-case.js";

/** The hull and the best policy under one member take this share of the tolerance. */
const EXACT_SHARE = 0.1;
/** Restarts in a row without a gain, after which the search ends, and the share of the budget that they get. */
const RESTARTS = 20;
const SEARCH_SHARE = 0.3;
const HULL_TIME = 0.3;

/** Gives each state a random action. */
function drawPolicy({ model, random }: Workspace, policy: Floats): void {
  const { stateStart } = model.layout;
  const shares = random.fillUniform(policy).view;
  for (let state = 0; state < model.states; state++) {
    const own = shares.subarray(stateStart[state], stateStart[state + 1]);
    const chosen = Math.floor(own[0] * own.length);
    if (own.length > 0) own.fill(0)[Math.min(chosen, own.length - 1)] = 1;
  }
}

export function solveTogether(workspace: Workspace, replies: Replies): Answer {
  const { set, model, run, bellman } = workspace;
  const policy = Floats.zeros(model.pairs);
  if (set.rectangular) return iterateExactly(workspace, policy, "evaluate", cooperate(replies));
  if (model.mostActions < 2) return evaluateGlobally(workspace, policy.fill(1));

  const aim = EXACT_SHARE * run.tolerance;
  bellman.run(cooperate(replies), policy, { task: "evaluate", aim, limit: run.timeShare(HULL_TIME) });
  let upper = Math.min(bellman.upper, workspace.valueRange.upper);
  const member = new Floats(model.entries).copy(model.nominal);
  const single = new Replies(new RowSet(model, { ...POINT, scope: "pair", budget: 0, center: member }), "pair");
  const ordinary = cooperate(single);
  const search = new WorstCase(new Landscape(workspace, policy));
  const best = {
    policy: new Floats(model.pairs),
    point: new Floats(set.dimension),
    value: -Infinity,
    lower: -Infinity,
  };
  const cutoff = (): number => run.cutoff(best.value);
  /** Leaves the best policy under a member in `policy`, and returns its value. */
  const answer = (point: Floats): number => {
    member.copy(set.kernelAt(point));
    single.game.forgetRows();
    bellman.run(ordinary, policy, { task: "evaluate", aim, limit: run.over });
    return bellman.lower;
  };
  /** Takes turns from the search's member for as long as that gains. True if it set a record. */
  const ascend = (): boolean => {
    for (let last = -Infinity; search.value > last + EXACT_SHARE * run.allowedGap(search.value) && !run.over(); ) {
      last = search.value;
      answer(search.point);
      search.begin(policy, search.point, run.over);
    }
    if (!(search.value > best.value)) return false;
    const gains = !(search.value <= cutoff());
    Object.assign(best, { value: search.value, lower: search.lower });
    best.policy.copy(policy);
    best.point.copy(search.point);
    return gains;
  };
  const isOpen = (): boolean => {
    run.report(best.value, best.lower, upper);
    run.countIteration();
    return upper > cutoff();
  };

  search.begin(policy, set.start, run.over);
  ascend();
  const rest = run.share(SEARCH_SHARE);
  for (let fruitless = 0; fruitless < RESTARTS && isOpen() && !rest(); fruitless = ascend() ? 0 : fruitless + 1) {
    search.value = -Infinity;
    // Turns from another member mostly lead back to the same policy.
    if (fruitless % 2 === 1) drawPolicy(workspace, policy);
    search.restart();
  }
  const spent = run.share(1);
  const incumbent = {
    policy,
    point: best.point,
    get value(): number {
      return best.value;
    },
    get cutoff(): number {
      return cutoff();
    },
    offer(point: Floats): void {
      search.begin(policy, point, spent);
      ascend();
    },
  };
  const prover = set.family === "affine" ? createJointProver(set, incumbent, workspace.evaluator, answer) : undefined;
  for (let more = true; prover && more && isOpen() && !spent(); upper = Math.min(upper, prover.upper))
    more = prover.step();
  return { policy: best.policy, kernel: set.kernelAt(best.point), point: best.point, lower: best.lower, upper };
}
