// `solve` by the default method for non-rectangular sets. It descends from the plug-in policy, the hull's policy
// and, while the gap is open, from other starts. Then it proves a bound on the best policy's worst case. If the proof
// turns up a worse kernel, every policy kept is judged again, and the descent goes on.
import { readPolicy } from "../model/policy.js";
import { Floats } from "../wasm/memory.js";
import { projectPolicy } from "../wasm/rows.js";
import { Landscape } from "./climb.js";
import { polish } from "./critics.js";
import { Exchange } from "./exchange.js";
import { MaxMin } from "./max-min.js";
import { RESULT_SOLVES } from "./result.js";
import type { Limit } from "./run.js";
import type { Answer, Workspace } from "./workspace.js";
import { WorstCase } from "./worst-case.js";

/** Descents in a row without a gain that end the restarts, before the first proof and after it. */
const FIRST_RESTARTS = 6;
const LATER_RESTARTS = 40;
const DESCENT_STEPS = 150;
/** A descent is repeated this often at most, while a wider search with this many restarts refutes its critic. */
const DESCENT_ROUNDS = 5;
const CHECKING_RESTARTS = 6;
/** Steps on the lower bound, for each restart that may fail. */
const RAISES_PER_RESTART = 30;
/** Shares of the budget that is left: for the first descents, one after a refutation, and the wider search. */
const SHARES = { opening: 0.3, repair: 0.2, exploration: 0.4 };
/** Shares of the time that is left, for steps that every run needs. */
const TIME = { plugIn: 0.2, hullPolicy: 0.3, hullBound: 0.2, attack: 0.25, lowerBound: 0.1 };
/** Shares of the allowed gap: that no policy can gain, that a challenger must gain, and that refutes a value. */
const MARGINS = { settled: 0.35, win: 0.1, refuted: 0.3 };
/** The hull's policy is only a start, so six digits are enough. */
const HULL_AIM = 1e-6;
/** Random starts alternate between these deviations: nearly deterministic policies, and nearly uniform ones. */
const START_DEVIATIONS = [0.3, 3];

/** A policy, the worst member found for it with its value, and a proven bound on its worst case. */
interface Contender {
  readonly policy: Floats;
  readonly point: Floats;
  value: number;
  upper: number;
  /** Whether a prover has worked on `upper`. */
  proved: boolean;
}

class GlobalSolver {
  private readonly search: WorstCase;
  private readonly maxMin: MaxMin;
  private readonly exchange: Exchange;
  /** The plug-in policy and the hull's stay, so that the answer is never found worse than either. */
  private readonly plugIn: Contender;
  private readonly hull: Contender;
  private readonly improved: [Contender, Contender];
  private readonly policy: Floats;
  private readonly ones: Floats;
  private best: Contender;

  constructor(private readonly workspace: Workspace) {
    const { set, model } = workspace;
    this.policy = Floats.from(readPolicy(model.mdp, "uniform"));
    this.ones = new Floats(model.mostActions).fill(1);
    const landscape = new Landscape(workspace, this.policy);
    this.search = new WorstCase(landscape);
    this.maxMin = new MaxMin(landscape);
    this.exchange = new Exchange(landscape, this.maxMin);
    const contender = (): Contender => ({
      policy: Floats.zeros(model.pairs),
      point: new Floats(set.dimension).copy(set.start),
      value: Infinity,
      upper: workspace.valueRange.upper,
      proved: false,
    });
    this.plugIn = contender();
    this.hull = contender();
    this.improved = [contender(), contender()];
    this.best = this.plugIn;
  }

  solve(): Answer {
    const { run, set } = this.workspace;
    this.openWithKnownPolicies();
    const spent = run.share(1);
    this.descendFirst(run.share(SHARES.opening));
    this.proveAndDescend(spent);
    this.proveLastWinner(spent);
    const { best } = this;
    return {
      policy: best.policy,
      kernel: set.kernelAt(best.point),
      point: best.point,
      lower: this.maxMin.lower,
      upper: best.upper,
    };
  }

  /** Descends from the two known policies, the better first, and then from a few other starts. */
  private descendFirst(limit: Limit): void {
    for (const { policy } of this.best === this.hull ? [this.hull, this.plugIn] : [this.plugIn, this.hull]) {
      if (!this.settled() && !limit()) this.descendFrom(policy, limit);
    }
    this.restart(FIRST_RESTARTS, limit);
  }

  /** Proves the best policy, and descends again whenever that refutes it. A gap that stays earns one wider search. */
  private proveAndDescend(spent: Limit): void {
    const { run } = this.workspace;
    for (let explored = false; !this.closed() && !spent(); ) {
      const proven = this.best;
      if (this.prove(proven, spent)) {
        this.judgeAgain();
        if (!spent()) this.descendFrom(proven.policy, run.share(SHARES.repair));
        continue;
      }
      if (explored || spent()) return;
      explored = true;
      this.restart(LATER_RESTARTS, run.share(SHARES.exploration));
      if (this.best === proven) return;
    }
  }

  /** A policy that won as the budget ran out still gets the prover's first, cheap bound. */
  private proveLastWinner(spent: Limit): void {
    const { run } = this.workspace;
    while (!this.closed() && !run.over() && !this.best.proved && this.prove(this.best, spent)) this.judgeAgain();
  }

  private closed(): boolean {
    return this.best.upper - this.maxMin.lower <= this.workspace.run.allowedGap(this.best.value);
  }

  /** Whether no policy can be much better, provided that the best one's worst kernel has been found. */
  private settled(): boolean {
    return this.best.value - this.maxMin.lower <= MARGINS.settled * this.workspace.run.allowedGap(this.best.value);
  }

  private readonly step = (): void => {
    const { run } = this.workspace;
    run.report(this.best.value, this.maxMin.lower, this.best.upper);
    run.countIteration();
  };

  private openWithKnownPolicies(): void {
    const { workspace, maxMin, plugIn, hull } = this;
    const { set, run, bellman } = workspace;
    workspace.reserveSolves(this.policy, 2 * RESULT_SOLVES);
    maxMin.try(set.start, run.timeShare(TIME.plugIn));
    plugIn.policy.copy(maxMin.policy);
    bellman.run(set.hull, hull.policy.copy(plugIn.policy), {
      task: "solve",
      aim: HULL_AIM,
      limit: run.timeShare(TIME.hullPolicy),
    });
    hull.upper = Math.min(hull.upper, bellman.upper);
    plugIn.upper = workspace.hullBound(plugIn.policy, run.timeShare(TIME.hullBound));
    for (const contender of [plugIn, hull]) {
      this.attack(contender, 0, run.timeShare(TIME.attack));
      maxMin.try(contender.point, run.timeShare(TIME.lowerBound));
    }
    if (hull.value <= plugIn.value) this.best = hull;
    run.stretchBudget();
    this.step();
  }

  /** Searches for a contender's worst kernel, from the pool's and from `restarts` random ones, and pools it. */
  private attack(contender: Contender, restarts: number, limit: Limit): void {
    const { search, exchange } = this;
    search.begin(contender.policy, exchange.worst(contender.policy).point, limit);
    for (let restart = 0; restart < restarts && !limit(); restart++) search.restart();
    contender.value = search.value;
    exchange.add(contender.point.copy(search.point));
  }

  /** Descends from a policy, and keeps the result if it is the best so far. */
  private descendFrom(start: Floats, limit: Limit): boolean {
    const { exchange, search, workspace } = this;
    const challenger = this.improved[this.best === this.improved[0] ? 1 : 0];
    const critic = (point: Floats): number => polish(search.landscape, point, { stationarity: 0 }, limit);
    const margin = MARGINS.win * workspace.run.allowedGap(this.best.value);
    challenger.policy.copy(start);
    challenger.upper = workspace.valueRange.upper;
    challenger.proved = false;
    for (let round = 0; round < DESCENT_ROUNDS; round++) {
      const value = exchange.descend(challenger.policy, {
        critic,
        iterations: DESCENT_STEPS,
        limit,
        onStep: this.step,
      });
      // The descent's critic is local, so a result that looks best must survive a wider search.
      this.attack(challenger, value < this.best.value - margin ? CHECKING_RESTARTS : 0, limit);
      if (challenger.value <= value + margin || limit()) break;
    }
    const wins = challenger.value < this.best.value - margin;
    if (!wins) return false;
    challenger.upper = workspace.hullBound(challenger.policy, workspace.run.timeShare(TIME.hullBound));
    this.best = challenger;
    return true;
  }

  /** Raises the lower bound and descends from new starts, until `patience` of them in a row gain nothing. */
  private restart(patience: number, limit: Limit): void {
    const { policy, maxMin, workspace } = this;
    const done = (): boolean => this.settled() || limit();
    maxMin.raise(RAISES_PER_RESTART * patience, done);
    for (let turn = 0, fruitless = 0; fruitless < patience && !done(); turn++) {
      if (turn === 0) policy.copy(maxMin.policy);
      else
        projectPolicy(
          workspace.model,
          workspace.random.addNormals(policy.fill(0), START_DEVIATIONS[turn % 2]),
          this.ones,
        );
      fruitless = this.descendFrom(policy, done) ? 0 : fruitless + 1;
    }
  }

  /** Works on a contender's upper bound. True if that refuted its value by more than the proof's gap would hide. */
  private prove(contender: Contender, limit: Limit): boolean {
    const { search, workspace } = this;
    const believed = contender.value;
    const margin = MARGINS.refuted * workspace.run.allowedGap(believed);
    search.begin(contender.policy, contender.point, limit);
    search.upper = contender.upper;
    const refuted = (): boolean => search.value > believed + margin;
    search.prove(limit, () => {
      contender.value = search.value;
      contender.upper = search.upper;
      this.step();
      return refuted() || this.closed();
    });
    contender.point.copy(search.point);
    contender.proved = true;
    if (refuted()) this.exchange.add(search.point);
    return refuted();
  }

  /** Tests every contender against the pool, and picks the best. */
  private judgeAgain(): void {
    for (const contender of [this.plugIn, this.hull, ...this.improved]) {
      if (contender.value === Infinity) continue;
      const { point, value } = this.exchange.worst(contender.policy);
      if (value <= contender.value) continue;
      contender.value = value;
      contender.point.copy(point);
    }
    for (const contender of [this.plugIn, this.hull, ...this.improved]) {
      if (contender.value < this.best.value) this.best = contender;
    }
  }
}

export function solveGlobally(workspace: Workspace): Answer {
  return new GlobalSolver(workspace).solve();
}
