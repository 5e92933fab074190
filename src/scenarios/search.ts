// `solve` over a list of scenarios: the action tree, and the best policy that it has met. The order of the work never
// depends on the time limit, so more time cannot give a weaker bound on either side.
import { ActionTree, Branching, type Keeper } from "../branching/action-tree.js";
import type { Members } from "../branching/panel.js";
import { RESULT_SOLVES } from "../solvers/result.js";
import type { Run } from "../solvers/run.js";
import { Floats } from "../wasm/memory.js";

export class ScenarioSearch implements Keeper {
  readonly policy: Floats;
  value = Infinity;
  /** Proven: at least the risk of `policy`. */
  upper = Infinity;
  private readonly branching: Branching;

  /** `lower` holds for every policy. */
  constructor(
    private readonly members: Members,
    private readonly run: Run,
    public lower: number,
  ) {
    this.branching = new Branching(members, this, run.settings.deterministic === true);
    this.policy = new Floats(this.branching.candidate.length);
  }

  allowedGap(value: number): number {
    return this.run.allowedGap(value);
  }

  /** The panel has just judged the policy, unless that sets no record. */
  offer(policy: Floats, value: number): boolean {
    const { panel } = this.branching;
    const upper = value + panel.error;
    if (!(value < this.value - panel.error && upper < this.upper)) return false;
    Object.assign(this, { value, upper });
    this.policy.copy(policy);
    this.run.narrowestGap = this.members.process.narrowestGap(policy) + 2 * panel.error;
    return false;
  }

  readonly onGain = (policy: Floats, value: number): boolean => this.offer(policy, value);

  solve(): void {
    const { run } = this;
    this.open();
    const tree = new ActionTree(this.branching);
    for (let more = true; ; more = tree.step()) {
      this.lower = Math.max(this.lower, tree.lower);
      run.report(this.value, this.lower, this.upper);
      if (!more || this.upper - this.lower <= run.allowedGap(this.value) || run.spent()) return;
      run.countIteration();
    }
  }

  /** Takes the best policy of the likeliest scenario, so that there is an answer however short the time. */
  private open(): void {
    const { members, run } = this;
    const { panel, candidate } = this.branching;
    const { process, risk } = members;
    const before = run.seconds;
    const likeliest = risk.caps.view.indexOf(risk.caps.magnitude());
    process.optimize(panel.box, members.select(likeliest), Floats.zeros(process.values.length), candidate);
    this.policy.copy(candidate.copy(panel.box.best));
    const judging = panel.judge(candidate);
    let step = judging.next();
    while (!step.done) step = judging.next();
    this.offer(candidate, step.value);
    run.reserve(RESULT_SOLVES * (run.seconds - before));
  }
}
