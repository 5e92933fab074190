// The global worst case of one policy: a search for bad kernels from below, and a proof from above.
import { createProver } from "../bounds/index.js";
import type { Incumbent, Prover } from "../bounds/prover.js";
import { Floats, withMemory } from "../wasm/memory.js";
import { scaleByState } from "../wasm/rows.js";
import type { Payoff } from "../wasm/types.js";
import { workDone } from "../wasm/work.js";
import { Landscape } from "./climb.js";
import { polish } from "./critics.js";
import { langevin } from "./langevin.js";
import type { Limit } from "./run.js";
import type { Answer, Workspace } from "./workspace.js";

/** Restarts in a row without a gain, after which the search rests, and after which it gives up. */
const EAGER_RESTARTS = 12;
const LAST_RESTART = 150;
/** On a large model it rests after this much work, since the proof needs the time. */
const EAGER_WORK = 2e8;
/** The share of the work that restarts get beside a running proof: before they rest, and after. */
const EAGER_SHARE = 0.3;
const RESTING_SHARE = 0.04;
/** A prover's first few points are its best guesses, and worth a climb even from below. */
const CLIMBED_OFFERS = 4;
/** A restart weighs the states by this power of a uniform number, so about a tenth of them count. */
const CONCENTRATION = 9;
const LANGEVIN_STEPS = 20;
/** Shares of the default budget. */
const FIRST_CLIMB = 0.4;
const HULL_BOUND = 0.2;
const HULL_CLIMB = 0.1;

export class WorstCase implements Incumbent {
  readonly point: Floats;
  policy: Floats;
  value = -Infinity;
  /** Whether the proof has only its slow stage left. */
  plodding = false;
  /** Proven bounds on the policy's worst case. */
  lower = -Infinity;
  upper = Infinity;
  private readonly candidate: Floats;
  private readonly randomPayoff: Payoff;
  private readonly byState: Floats;
  private limit: Limit = () => false;
  private restarts = 0;
  private fruitless = 0;
  private offers = 0;

  constructor(private readonly shared: Landscape) {
    const landscape = shared;
    const { dimension, model } = landscape.set;
    this.policy = landscape.policy;
    this.point = new Floats(dimension);
    this.candidate = new Floats(dimension);
    this.byState = new Floats(model.states);
    this.randomPayoff = { weights: new Floats(model.pairs), values: new Floats(model.states), extra: undefined };
  }

  /** The landscape of this policy. Others may use it between two calls. */
  private get landscape(): Landscape {
    this.shared.policy = this.policy;
    return this.shared;
  }

  get cutoff(): number {
    return this.shared.workspace.run.cutoff(this.value);
  }

  /** Starts afresh on `policy`, with a climb from the member `start`. */
  begin(policy: Floats, start: Floats, limit: Limit): void {
    this.policy = policy;
    this.plodding = false;
    this.limit = limit;
    this.value = -Infinity;
    this.upper = this.landscape.workspace.valueRange.upper;
    this.fruitless = 0;
    this.offers = 0;
    this.climb(this.candidate.copy(start));
  }

  offer(point: Floats): void {
    const { landscape } = this;
    if (this.offers++ < CLIMBED_OFFERS || landscape.valueAt(point) > this.value + landscape.resolution)
      this.climb(this.candidate.copy(point));
  }

  /** Climbs from a random extreme point; every third time by way of a Langevin chain. */
  restart(): void {
    const { landscape, candidate, byState, randomPayoff } = this;
    const { set, workspace } = landscape;
    const { random } = workspace;
    const turn = this.restarts++ % 3;
    // The worst kernel often spends its budget on a few states, so favour a few.
    const shares = random.fillUniform(byState).view;
    for (let state = 0; state < shares.length; state++) shares[state] **= CONCENTRATION;
    scaleByState(set.model, byState, this.policy, randomPayoff.weights);
    if (turn === 0) {
      landscape.valueAt(this.point);
      set.maximize({ ...landscape.payoff(), weights: randomPayoff.weights }, candidate);
    } else {
      random.addNormals(randomPayoff.values.fill(0), 1);
      set.maximize(randomPayoff, candidate);
    }
    if (turn === 2 && landscape.projectsCheaply)
      langevin(landscape, candidate, { maxIterations: LANGEVIN_STEPS }, this.limit);
    this.fruitless++;
    this.climb(candidate);
  }

  /**
   * Lowers the upper bound until it reaches the cutoff, nothing more can be gained, or `limit` says so.
   * `onStep` is called after each piece of work; true ends it.
   */
  prove(limit: Limit, onStep: () => boolean): void {
    const { workspace, set } = this.landscape;
    const { run, evaluator } = workspace;
    const done = (): boolean => onStep() || this.upper <= this.cutoff || limit();
    this.limit = limit;
    this.upper = Math.min(this.upper, workspace.hullBound(this.policy, run.share(HULL_BOUND)));
    const hullCloses = this.upper <= this.cutoff;
    // The hull's values show where the adversary would go if the budget allowed.
    if (!hullCloses && !limit()) {
      set.maximize({ weights: this.policy, values: evaluator.values, extra: set.model.entryCost }, this.candidate);
      this.limit = run.share(HULL_CLIMB);
      this.climb(this.candidate);
      this.limit = limit;
    }
    // The prover's first step is its cheap bound, which a spent budget should not cost the result.
    if (onStep() || this.upper <= this.cutoff || run.over()) return;

    withMemory(() => this.runProver(createProver(set, this), done));
  }

  /** Steps the prover, with restarts of the search between the steps, and after it if the gap is still open. */
  private runProver(given: Prover | undefined, done: Limit): void {
    let prover = given;
    let [proofWork, searchWork] = [0, 0];
    this.plodding = !prover;
    for (let first = true; (first || !done()) && (prover || this.fruitless < LAST_RESTART); first = false) {
      const share = this.fruitless < EAGER_RESTARTS && searchWork < EAGER_WORK ? EAGER_SHARE : RESTING_SHARE;
      const before = workDone();
      if (prover && (searchWork >= share * (proofWork + searchWork) || this.fruitless >= LAST_RESTART)) {
        const more = prover.step();
        if (prover.upper < this.upper) this.upper = prover.upper;
        this.plodding = !more || !prover.hurrying;
        if (!more) prover = undefined;
        proofWork += workDone() - before;
      } else {
        this.restart();
        searchWork += workDone() - before;
      }
    }
  }

  private climb(candidate: Floats): void {
    const { landscape } = this;
    const value = polish(landscape, candidate, {}, this.limit);
    if (!(value > this.value)) return;
    if (value > this.cutoff) this.fruitless = 0;
    this.value = landscape.valueAt(this.point.copy(candidate));
    this.lower = landscape.provenValue();
    landscape.workspace.run.narrowestGap = landscape.workspace.evaluator.narrowestGap(this.policy);
  }
}

/** `evaluate` by the default method for non-rectangular sets. */
export function evaluateGlobally(workspace: Workspace, policy: Floats): Answer {
  const { set, run } = workspace;
  const search = new WorstCase(new Landscape(workspace, policy));
  search.begin(policy, set.start, run.share(FIRST_CLIMB));
  run.report(search.value, search.lower, search.upper);
  search.prove(run.spent, () => {
    run.report(search.value, search.lower, search.upper);
    run.countIteration();
    return search.upper - search.lower <= run.allowedGap(search.value);
  });
  return { policy, kernel: set.kernelAt(search.point), point: search.point, lower: search.lower, upper: search.upper };
}
