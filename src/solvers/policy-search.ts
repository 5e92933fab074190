// The side of `solve` that no proof can close: it looks for a better policy, and raises the lower bound. It descends
// from the leader and the known policies, then from other starts, and at last it branches on the actions. Where only
// deterministic policies count, the branching takes the descents' place. It works in slices, between steps of the proof.
import { readPolicy } from "../model/policy.js";
import { Floats } from "../wasm/memory.js";
import { projectPolicy } from "../wasm/rows.js";
import { workDone } from "../wasm/work.js";
import { ActionBranching } from "./action-branching.js";
import type { Landscape } from "./climb.js";
import type { Contender, Contenders } from "./contenders.js";
import { polish } from "./critics.js";
import { Exchange } from "./exchange.js";
import type { MaxMin } from "./max-min.js";
import type { Limit } from "./run.js";
import { WorstCase } from "./worst-case.js";

/** The stages of the search: its steps on the lower bound, and the descents in a row without a gain that end it. */
const STAGES = [
  { raises: 180, patience: 6 },
  { raises: 1200, patience: 40 },
];
/** The share of a slice that unfinished descents may take before the lower bound has its turn. */
const DESCENT_SHARE = 0.55;
const DESCENT_STEPS = 150;
/** A descent is repeated this often at most, while a wider search with this many restarts refutes its critic. */
const DESCENT_ROUNDS = 5;
const CHECKING_RESTARTS = 6;
/** Shares of the allowed gap: that no policy can gain, and that a challenger must gain. */
const MARGINS = { settled: 0.35, win: 0.1 };
/** Random starts alternate between these deviations: nearly uniform policies, and nearly deterministic ones. */
const START_DEVIATIONS = [0.3, 3];
/** Beyond this many pairs, or entries, branching on the shares of a randomised policy gains nothing. */
const LARGEST_BRANCHED = { pairs: 500, entries: 2e4 };

export class PolicySearch {
  /** For a search for one policy's worst kernel. It is free between calls. */
  readonly adversary: WorstCase;
  private readonly exchange: Exchange;
  private readonly branching: ActionBranching | undefined;
  private readonly deterministic: boolean;
  private readonly policy: Floats;
  private readonly ones: Floats;
  /** The contenders from which a descent is still to run to its end. */
  private starts: Contender[] = [];
  private stage = 0;
  private raised = false;
  private restarts = 0;
  private fruitless = 0;

  constructor(
    private readonly landscape: Landscape,
    private readonly contenders: Contenders,
    private readonly maxMin: MaxMin,
    private readonly onStep: () => void,
  ) {
    const { model } = landscape.set;
    this.adversary = new WorstCase(landscape);
    this.exchange = new Exchange(landscape, maxMin);
    this.policy = Floats.from(readPolicy(model.mdp, "uniform"));
    this.ones = new Floats(model.mostActions).fill(1);
    this.deterministic = landscape.workspace.run.settings.deterministic === true;
    if (this.deterministic || (model.pairs <= LARGEST_BRANCHED.pairs && model.entries <= LARGEST_BRANCHED.entries))
      this.branching = new ActionBranching(landscape, contenders, this.exchange, maxMin, this.challenge, onStep);
  }

  /** The leader's value less the lower bound. */
  get gap(): number {
    return this.contenders.leader.value - this.maxMin.lower;
  }

  /** Whether no policy can be much better, provided that the leader's worst kernel has been found. */
  get settled(): boolean {
    return this.gap <= MARGINS.settled * this.allowedGap;
  }

  hasWork(): boolean {
    return !this.settled && (this.starts.length > 0 || this.stage < STAGES.length || this.branching?.hasWork === true);
  }

  /** Asks for descents from these contenders, before any other. */
  descendFirstFrom(...starts: Contender[]): void {
    if (!this.deterministic) this.starts = [...new Set([...starts, ...this.starts])];
  }

  /** Works for about `work`, within the first `stages` if they are given. What the slice cuts short is taken up by the next. */
  advance(work: number, stages = Infinity): void {
    const { run } = this.landscape.workspace;
    const end = workDone() + work;
    const slice = run.after(work);
    const done = (): boolean => this.settled || slice();
    this.finishDescents(run.after(DESCENT_SHARE * work));
    while (this.stage < Math.min(stages, STAGES.length) && !done()) {
      const { raises, patience } = STAGES[this.stage];
      if (!this.raised) this.raised = this.maxMin.raise(raises, end - workDone(), done);
      else if (this.deterministic) this.stage = STAGES.length;
      else if (this.starts.length > 0) this.finishDescents(done);
      else if (this.fruitless < patience) this.restart(done);
      else [this.stage, this.raised, this.restarts, this.fruitless] = [this.stage + 1, false, 0, 0];
    }
    if (this.stage === STAGES.length && stages === Infinity && !done()) this.branching?.advance(done);
  }

  /** Searches for a contender's worst kernel, from the pool's and from `restarts` random ones, and pools it. */
  attack(contender: Contender, restarts: number, limit: Limit): void {
    const { adversary, exchange } = this;
    adversary.begin(contender.policy, exchange.worst(contender.policy).point, limit);
    for (let restart = 0; restart < restarts && !limit(); restart++) adversary.restart();
    contender.value = adversary.value;
    exchange.add(contender.point.copy(adversary.point));
  }

  /** Pools a kernel that refuted a value, tests every contender against the pool, and picks the leader again. */
  learnFrom(refuted: Contender): void {
    const { contenders, exchange } = this;
    exchange.add(refuted.point);
    for (const contender of contenders.all) {
      const { point, value } = exchange.worst(contender.policy);
      if (value <= contender.value) continue;
      contender.value = value;
      contender.point.copy(point);
    }
    contenders.chooseLeader();
  }

  /** Attacks a policy that the branching has found, and makes it the leader if it wins. Returns its value. */
  private readonly challenge = (policy: Floats): number => {
    const { contenders } = this;
    const { spent } = this.landscape.workspace.run;
    const challenger = contenders.spare();
    const toBeat = contenders.leader.value - MARGINS.win * this.allowedGap;
    challenger.policy.copy(policy);
    this.attack(challenger, 0, spent);
    if (challenger.value < toBeat) this.attack(challenger, CHECKING_RESTARTS, spent);
    const { value } = challenger;
    if (value < toBeat) {
      contenders.leader = challenger;
      this.descendFirstFrom(challenger);
    } else challenger.value = Infinity;
    return value;
  };

  private get allowedGap(): number {
    return this.landscape.workspace.run.allowedGap(this.contenders.leader.value);
  }

  private finishDescents(limit: Limit): void {
    while (this.starts.length > 0 && !this.settled && !limit()) {
      const wins = this.descendFrom(this.starts[0].policy, limit);
      if (!limit()) this.starts.shift();
      else if (wins) this.starts[0] = this.contenders.leader;
    }
  }

  /** Descends from the policy that is best under the lower bound's kernel, and after that from random ones. */
  private restart(limit: Limit): void {
    const { policy, maxMin } = this;
    const { model, random } = this.landscape.workspace;
    const turn = this.restarts++;
    if (turn === 0) policy.copy(maxMin.policy);
    else projectPolicy(model, random.addNormals(policy.fill(0), START_DEVIATIONS[turn % 2]), this.ones);
    const wins = this.descendFrom(policy, limit);
    this.fruitless = wins ? 0 : this.fruitless + 1;
    if (wins && limit()) this.descendFirstFrom(this.contenders.leader);
  }

  /** Descends from a policy. True if the result is the new leader. */
  private descendFrom(start: Floats, limit: Limit): boolean {
    const { exchange, landscape, contenders, onStep } = this;
    const challenger = contenders.spare();
    const critic = (point: Floats): number => polish(landscape, point, { stationarity: 0 }, limit);
    const margin = MARGINS.win * this.allowedGap;
    const toBeat = contenders.leader.value - margin;
    challenger.policy.copy(start);
    for (let round = 0; round < DESCENT_ROUNDS; round++) {
      const value = exchange.descend(challenger.policy, { critic, iterations: DESCENT_STEPS, limit, onStep });
      // The descent's critic is local, so a result that looks best must survive a wider search.
      this.attack(challenger, value < toBeat ? CHECKING_RESTARTS : 0, limit);
      if (challenger.value <= value + margin || limit()) break;
    }
    if (challenger.value < toBeat) contenders.leader = challenger;
    else challenger.value = Infinity;
    return contenders.leader === challenger;
  }
}
