// An actor-critic that remembers. The worst kernel can jump as the policy moves, so the actor steps against the
// maximum over a pool of the critic's kernels. A step that the pool already refutes was too long; one that only the
// critic refutes adds a kernel. The kernels' weights in the step also give a good candidate for the max-min bound.
import { Floats } from "../wasm/memory.js";
import { ProximalStep } from "../wasm/proximal.js";
import type { Landscape } from "./climb.js";
import type { MaxMin } from "./max-min.js";
import type { Limit } from "./run.js";

/** Each kernel costs a linear solve per step, so the pool holds about this many entries, within these counts. */
const POOL = { entries: 2e5, fewest: 4, most: 20 };
/** Shares of a step's promised gain: to be worth a critic's time, to be accepted, and to earn a longer step. */
const GAIN = { pooled: 0.3, accepted: 0.1, ample: 0.6 };
/** How the step size grows, and shrinks if the pool refutes it. A new kernel is the likelier cause of a critic's refusal. */
const STEP_FACTOR = 3;
const REFUTED_FACTOR = 0.7;
/** Beyond this multiple of its first size a step is that of policy iteration, and only costs digits. */
const LARGEST_GROWTH = 1e8;
/** The descent ends within this share of the allowed gap, which leaves the rest to the proof. */
const SETTLED_SHARE = 0.3;
/** A state's step is divided by its visits, but by no less than this share of an even spread. */
const RARE_VISITS = 1e-6;

/** Moves a member to a worse one for the landscape's policy, and returns the value there. */
export type Critic = (point: Floats) => number;

export interface Descent {
  readonly critic: Critic;
  readonly iterations: number;
  readonly limit: Limit;
  /** Called after each iteration with the policy's worst value found. */
  readonly onStep: (value: number) => void;
}

export class Exchange {
  /** The first `size` are members of the set. */
  readonly pool: readonly Floats[];
  size = 0;
  /** By kernel: its value under the policy last tested, and when it last mattered. */
  private readonly values: Float64Array;
  private readonly lastUse: Float64Array;
  private clock = 0;
  private readonly proximal: ProximalStep;
  private readonly trialPolicy: Floats;
  private readonly candidate: Floats;
  private readonly visits: Floats;

  constructor(
    private readonly landscape: Landscape,
    private readonly maxMin: MaxMin,
  ) {
    const { model, dimension, start } = landscape.set;
    const capacity = Math.round(Math.min(POOL.most, Math.max(POOL.fewest, POOL.entries / model.entries)));
    this.pool = Array.from({ length: capacity }, () => new Floats(dimension));
    this.values = new Float64Array(capacity);
    this.lastUse = new Float64Array(capacity);
    this.proximal = new ProximalStep(model, capacity);
    this.trialPolicy = new Floats(model.pairs);
    this.candidate = new Floats(dimension);
    this.visits = new Floats(model.states);
    this.add(start);
  }

  /** Pools a member in place of the one longest unused, and returns its index. */
  add(point: Floats): number {
    const index = this.size < this.pool.length ? this.size++ : this.lastUse.indexOf(Math.min(...this.lastUse));
    this.pool[index].copy(point);
    this.keep(index);
    this.proximal.mix.view[index] = 0;
    return index;
  }

  /** Marks a member as one that still matters. */
  keep(index: number): void {
    this.lastUse[index] = ++this.clock;
  }

  /** The pool's worst member for a policy, valid until the next `add`, and its value. */
  worst(policy: Floats): { readonly point: Floats; readonly value: number } {
    const { landscape, values } = this;
    landscape.policy = policy;
    let worst = 0;
    for (let index = 0; index < this.size; index++) {
      values[index] = landscape.valueAt(this.pool[index]);
      if (values[index] > values[worst]) worst = index;
    }
    this.keep(worst);
    return { point: this.pool[worst], value: values[worst] };
  }

  /** Improves `policy` in place until it is stationary, and returns its worst value found. */
  descend(policy: Floats, { critic, iterations, limit, onStep }: Descent): number {
    const { landscape, maxMin, trialPolicy, candidate } = this;
    const { run } = landscape.workspace;
    critic(candidate.copy(this.worst(policy).point));
    this.add(candidate);
    let value = this.linearize(policy);
    let stepSize = this.firstStepSize(policy);
    const largestStep = LARGEST_GROWTH * stepSize;
    for (let iteration = 0; iteration < iterations && !limit(); iteration++) {
      const { resolution } = landscape;
      const promised = -this.propose(policy, stepSize);
      maxMin.try(this.mixture(), limit);
      onStep(value);
      if (value - maxMin.lower <= SETTLED_SHARE * run.allowedGap(value) || !(promised > resolution)) break;

      const pooled = this.worst(trialPolicy);
      if (value - pooled.value < GAIN.pooled * promised) {
        stepSize /= STEP_FACTOR;
        continue;
      }
      const reached = critic(candidate.copy(pooled.point));
      const accepted = value - reached >= GAIN.accepted * promised;
      if (reached > pooled.value) this.add(candidate);
      if (accepted) policy.copy(trialPolicy);
      const factor = value - reached >= GAIN.ample * promised ? STEP_FACTOR : accepted ? 1 : REFUTED_FACTOR;
      stepSize = Math.min(largestStep, stepSize * factor);
      value = this.linearize(policy);
    }
    return value;
  }

  /** Takes every pooled kernel's value and policy gradient at `policy`, and returns the worst value. */
  private linearize(policy: Floats): number {
    const { landscape, proximal, size } = this;
    const { evaluator } = landscape.workspace;
    landscape.policy = policy;
    let worst = -Infinity;
    for (let index = 0; index < size; index++) {
      const value = landscape.valueAt(this.pool[index]);
      evaluator.advantageGradient(landscape.set.kernelAt(this.pool[index]), proximal.gradients[index]);
      proximal.values.view[index] = value;
      if (value > worst) this.visits.copy(evaluator.occupancy);
      worst = Math.max(worst, value);
    }
    const [values, mix] = [proximal.values.view, proximal.mix.view];
    // The worst kernel takes over the weight of any that was replaced.
    mix[values.indexOf(worst)] += Math.max(0, 1 - mix.reduce((sum, weight) => sum + weight));
    for (let index = 0; index < size; index++) values[index] -= worst;
    return worst;
  }

  /** The step size at which the largest advantage moves a probability by 1. */
  private firstStepSize(policy: Floats): number {
    const { landscape, trialPolicy } = this;
    const { point } = this.worst(policy);
    landscape.valueAt(point);
    landscape.workspace.evaluator.advantages(landscape.set.kernelAt(point), trialPolicy);
    const largest = trialPolicy.magnitude();
    return largest > landscape.resolution ? 1 / largest : 1;
  }

  /** Steps along the advantages rather than the gradient d·Q, so that rarely visited states move too. */
  private propose(policy: Floats, stepSize: number): number {
    const [steps, visits] = [this.proximal.steps.view, this.visits.view];
    const rare = RARE_VISITS / visits.length;
    for (let state = 0; state < steps.length; state++) steps[state] = stepSize / Math.max(visits[state], rare);
    return this.proximal.take(this.size, policy, this.trialPolicy);
  }

  /** The pool's members averaged with the last step's weights. */
  private mixture(): Floats {
    const { candidate } = this;
    const { mix } = this.proximal;
    const total = mix.view.reduce((sum, weight) => sum + weight);
    candidate.fill(0);
    for (let index = 0; index < this.size; index++) {
      if (!(mix.view[index] > 0)) continue;
      candidate.combine(1, candidate, mix.view[index] / total, this.pool[index]);
      this.keep(index);
    }
    return candidate;
  }
}
