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
import type { Limit } from "./run.js";
import type { Answer, Workspace } from "./workspace.js";
import { WorstCase } from "./worst-case.js";

/** Descents in a row without a gain that end the restarts, before the first proof and after it. */
const FIRST_RESTARTS = 6;
const LATER_RESTARTS = 40;
const DESCENT_STEPS = 150;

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
    const opening = run.share(0.3);
    for (const { policy } of this.best === this.hull ? [this.hull, this.plugIn] : [this.plugIn, this.hull]) {
      if (!this.settled() && !opening()) this.descendFrom(policy, opening);
    }
    this.restart(FIRST_RESTARTS, opening);
    for (let explored = false; !this.closed() && !spent(); ) {
      const proven = this.best;
      if (this.prove(proven, spent)) {
        this.judgeAgain();
        if (!spent()) this.descendFrom(proven.policy, run.share(0.2));
        continue;
      }
      if (explored || spent()) break;
      explored = true;
      this.restart(LATER_RESTARTS, run.share(0.4));
      if (this.best === proven) break;
    }
    while (!this.closed() && !run.over() && !this.best.proved && this.prove(this.best, spent)) this.judgeAgain();
    const { best } = this;
    return { policy: best.policy, kernel: set.kernelAt(best.point), lower: this.maxMin.lower, upper: best.upper };
  }

  private closed(): boolean {
    return this.best.upper - this.maxMin.lower <= this.workspace.run.allowedGap(this.best.value);
  }

  /** Whether no policy can be much better, provided that the best one's worst kernel has been found. */
  private settled(): boolean {
    return this.best.value - this.maxMin.lower <= 0.35 * this.workspace.run.allowedGap(this.best.value);
  }

  private readonly step = (): void => {
    const { run } = this.workspace;
    run.report(this.best.value, this.maxMin.lower, this.best.upper);
    run.countIteration();
  };

  private openWithKnownPolicies(): void {
    const { workspace, maxMin, plugIn, hull } = this;
    const { set, run, bellman } = workspace;
    workspace.reserveSolves(this.policy, 4);
    maxMin.try(set.start, run.timeShare(0.2));
    plugIn.policy.copy(maxMin.policy);
    bellman.run(set.hull, hull.policy.copy(plugIn.policy), { improve: true, aim: 1e-6, limit: run.timeShare(0.3) });
    hull.upper = Math.min(hull.upper, bellman.upper);
    plugIn.upper = workspace.hullBound(plugIn.policy, run.timeShare(0.2));
    for (const contender of [plugIn, hull]) {
      this.attack(contender, 0, run.timeShare(0.25));
      maxMin.try(contender.point, run.timeShare(0.1));
    }
    if (hull.value <= plugIn.value) this.best = hull;
    run.stretchBudget(4);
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
    const margin = 0.1 * workspace.run.allowedGap(this.best.value);
    challenger.policy.copy(start);
    challenger.upper = workspace.valueRange.upper;
    challenger.proved = false;
    for (let round = 0; round < 5; round++) {
      const value = exchange.descend(challenger.policy, {
        critic,
        iterations: DESCENT_STEPS,
        limit,
        onStep: this.step,
      });
      // The descent's critic is local, so a result that looks best must survive a wider search.
      this.attack(challenger, value < this.best.value - margin ? 6 : 0, limit);
      if (challenger.value <= value + margin || limit()) break;
    }
    const wins = challenger.value < this.best.value - margin;
    if (!wins) return false;
    challenger.upper = workspace.hullBound(challenger.policy, workspace.run.timeShare(0.2));
    this.best = challenger;
    return true;
  }

  /** Raises the lower bound and descends from new starts, until `patience` of them in a row gain nothing. */
  private restart(patience: number, limit: Limit): void {
    const { policy, maxMin, workspace } = this;
    const done = (): boolean => this.settled() || limit();
    maxMin.raise(30 * patience, done);
    for (let turn = 0, fruitless = 0; fruitless < patience && !done(); turn++) {
      if (turn === 0) policy.copy(maxMin.policy);
      else projectPolicy(workspace.model, workspace.random.addNormals(policy.fill(0), turn % 2 ? 3 : 0.3), this.ones);
      fruitless = this.descendFrom(policy, done) ? 0 : fruitless + 1;
    }
  }

  /** Works on a contender's upper bound. True if that refuted its value by more than the proof's gap would hide. */
  private prove(contender: Contender, limit: Limit): boolean {
    const { search, workspace } = this;
    const believed = contender.value;
    const margin = 0.3 * workspace.run.allowedGap(believed);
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
