// `solve` by the default method for non-rectangular sets. The gap has two sides: from the lower bound to the leader's
// value, which the search narrows, and from there to the upper bound, which a proof narrows. Each gets work in
// proportion to its side. The order of the work never depends on the time limit, which only says where it ends, and
// the answer is the policy with the best proven bound. So more time cannot give a weaker promise.
import { readPolicy, roundPolicy } from "../model/policy.js";
import { Floats } from "../wasm/memory.js";
import { workDone } from "../wasm/work.js";
import { Landscape } from "./climb.js";
import { type Contender, Contenders } from "./contenders.js";
import { MaxMin } from "./max-min.js";
import { PolicySearch } from "./policy-search.js";
import { RESULT_SOLVES } from "./result.js";
import type { Limit } from "./run.js";
import type { Answer, Workspace } from "./workspace.js";
import { WorstCase } from "./worst-case.js";

/** Shares of the default budget, for the steps that every run starts with. */
const OPENING = { plugIn: 0.25, hull: 0.25, attack: 0.08, search: 0.25 };
/** On a small model the first search takes at most this many times the opening's work, so a short run has a proof. */
const FIRST_SEARCH = 150;
/** A later slice of the search is this share of all work so far, so that it grows until its tasks fit. */
const SLICE = 0.3;
/** While a proof runs, the search gets at most this many times its work. */
const MOST_SEARCH = 3;
/** A kernel refutes a value if it is worse by this share of the allowed gap. */
const REFUTED = 0.3;
/** A proof is given up for a new leader that is better by this share of the proof's own gap. */
const OVERTAKEN = 0.25;
/** The hull's policy only has to be good, and its bound is loose, so five digits are enough. */
const HULL_AIM = 1e-5;

class GlobalSolver {
  private readonly contenders: Contenders;
  private readonly maxMin: MaxMin;
  private readonly search: PolicySearch;
  private readonly proof: WorstCase;
  private readonly policy: Floats;
  /** Where the iteration for the hull's policy stands. */
  private readonly hullValues: Floats;
  /** The work that the search is owed. */
  private credit = 0;

  constructor(private readonly workspace: Workspace) {
    const { model } = workspace;
    this.policy = Floats.from(readPolicy(model.mdp, "uniform"));
    const landscape = new Landscape(workspace, this.policy);
    this.contenders = new Contenders(workspace);
    this.maxMin = new MaxMin(landscape);
    this.search = new PolicySearch(landscape, this.contenders, this.maxMin, this.report);
    this.proof = new WorstCase(landscape);
    this.hullValues = new Floats(model.states);
  }

  solve(): Answer {
    const { contenders, search, workspace } = this;
    const { run, set } = workspace;
    const finished = this.open() || run.settings.deterministic;
    search.advance(Math.min(OPENING.search * run.budget, FIRST_SEARCH * run.work), 1);
    // Even a spent budget leaves the leader the proof's first, cheap bound.
    if (!this.closed() && !run.over()) this.prove(contenders.leader);
    if (!finished && !this.done()) this.findHullPolicy(run.spent);
    while (!this.done()) {
      if (!contenders.leader.proved) this.prove(contenders.leader);
      else if (!contenders.hull.proved && this.hullMayWin()) this.proveHull();
      else if (search.hasWork()) search.advance(SLICE * run.work);
      else break;
    }
    const { policy, point, upper } = contenders.answer;
    return { policy, kernel: set.kernelAt(point), point, lower: this.maxMin.lower, upper };
  }

  private closed(): boolean {
    const { upper, value } = this.contenders.answer;
    return upper - this.maxMin.lower <= this.workspace.run.allowedGap(value);
  }

  private done(): boolean {
    return this.closed() || this.workspace.run.spent();
  }

  private readonly report = (): void => {
    const { run } = this.workspace;
    const { value, upper } = this.contenders.answer;
    run.report(value, this.maxMin.lower, upper);
    run.countIteration();
  };

  /** Finds the plug-in policy and the hull's, and their worst kernels. False if the hull's was cut short. */
  private open(): boolean {
    const { workspace, maxMin, search, contenders } = this;
    const { set, run, evaluator } = workspace;
    const { plugIn, hull } = contenders;
    workspace.reserveSolves(this.policy, 2 * RESULT_SOLVES);
    maxMin.try(set.start, run.share(OPENING.plugIn));
    plugIn.policy.copy(maxMin.policy);
    this.policy.copy(maxMin.policy);
    this.hullValues.copy(evaluator.values);
    search.attack(plugIn, 0, run.share(OPENING.attack));
    const finished = this.findHullPolicy(run.share(OPENING.hull));
    for (const { point } of contenders.all) if (!run.spent()) maxMin.try(point, run.share(OPENING.attack));
    search.descendFirstFrom(contenders.leader, plugIn, hull);
    this.report();
    return finished;
  }

  /** Goes on with the hull's policy iteration, and keeps the policy of its best bound. False if `limit` ended it. */
  private findHullPolicy(limit: Limit): boolean {
    const { contenders, policy, workspace } = this;
    const { set, run, bellman, evaluator } = workspace;
    const { hull } = contenders;
    let changed = hull.value === Infinity;
    if (changed) hull.policy.copy(policy);
    const onSweep = (_lower: number, upper: number): void => {
      if (!(upper < hull.upper)) return;
      Object.assign(hull, { upper, proved: false });
      hull.policy.copy(policy);
      changed = true;
    };
    evaluator.values.copy(this.hullValues);
    bellman.run(set.hull, policy, { task: "solve", aim: HULL_AIM, limit, onSweep });
    this.hullValues.copy(evaluator.values);
    const finished = !limit();
    if (changed && run.settings.deterministic) {
      // The hull's policy may randomise. Its rounding needs a bound of its own.
      roundPolicy(set.model.layout, hull.policy.view);
      hull.upper = workspace.hullBound(hull.policy, run.share(OPENING.attack));
    }
    if (changed) this.search.attack(hull, 0, run.share(OPENING.attack));
    contenders.chooseLeader();
    return finished;
  }

  /** Whether a proof for the hull's policy could give a better promise. It spreads its risk, which helps a proof. */
  private hullMayWin(): boolean {
    const { hull, answer } = this.contenders;
    return hull.value < answer.upper - this.workspace.run.allowedGap(hull.value);
  }

  /** The fast stages of a proof for the hull's policy. */
  private proveHull(): void {
    const { hull } = this.contenders;
    const { adversary } = this.search;
    const believed = hull.value;
    this.runProof(adversary, hull, () => adversary.plodding || !this.hullMayWin());
    hull.proved = true;
    if (hull.value > believed) this.search.learnFrom(hull);
  }

  /** Proves the leader, with slices of the search between the steps, until it is refuted or overtaken. */
  private prove(contender: Contender): void {
    const { proof, search, contenders, workspace } = this;
    const toRefute = contender.value + REFUTED * workspace.run.allowedGap(contender.value);
    const overtaken = (): boolean =>
      contender.value - contenders.leader.value > OVERTAKEN * (proof.upper - proof.value);
    let last = workDone();
    contenders.proving = contender;
    this.runProof(proof, contender, () => {
      if (proof.value > toRefute) return true;
      if (proof.plodding && !contenders.hull.proved && contender !== contenders.hull && this.hullMayWin())
        this.proveHull();
      this.payTheSearch(workDone() - last, proof.upper - proof.value);
      last = workDone();
      return overtaken();
    });
    contenders.proving = undefined;
    if (proof.value > toRefute) {
      search.learnFrom(contender);
      search.descendFirstFrom(contender);
      search.advance(SLICE * workspace.run.work, 0);
    } else contender.proved = !overtaken();
  }

  /** Runs a proof and keeps its contender up to date. `between` is called between the steps; true ends it. */
  private runProof(proof: WorstCase, contender: Contender, between: () => boolean): void {
    const { run } = this.workspace;
    proof.begin(contender.policy, contender.point, run.spent);
    proof.upper = contender.upper;
    proof.prove(run.spent, () => {
      if (proof.value > contender.value) contender.point.copy(proof.point);
      contender.value = Math.max(contender.value, proof.value);
      contender.upper = proof.upper;
      this.report();
      return this.closed() || (!run.spent() && between());
    });
  }

  /** Credits the search for `work` of a proof with this gap, and gives it a slice when one is due. */
  private payTheSearch(work: number, proofGap: number): void {
    const { search } = this;
    const { run } = this.workspace;
    if (!search.hasWork()) return;
    this.credit += (work * search.gap) / Math.max(proofGap, search.gap / MOST_SEARCH);
    if (this.credit < SLICE * run.work) return;
    const before = workDone();
    search.advance(SLICE * run.work);
    this.credit -= workDone() - before;
  }
}

export function solveGlobally(workspace: Workspace): Answer {
  return new GlobalSolver(workspace).solve();
}
