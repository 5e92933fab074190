// A subject to first and second order in the probabilities, around a derived model's centre.
// A row of weight n has the covariance Σ = (diag p − ppᵀ)/n, so the gradient g gives the standard error √(gᵀΣg).
import { outcomeCost } from "../../model/outcomes.js";
import type { Mdp } from "../../model/types.js";
import { openSet } from "../../sets/open.js";
import { requireEnding } from "../../total/duration.js";
import { Evaluator } from "../../wasm/evaluator.js";
import { Floats, withMemory } from "../../wasm/memory.js";
import type { ResidentModel } from "../../wasm/model.js";
import type { Subject } from "./evidence.js";
import type { Uniform } from "./hold-out.js";

/** The random directions that measure the curvature, and the step along each, in standard errors. */
const PROBES = 8;
const PROBE_STEP = 0.02;
/** No probe changes a probability by more than about this share of it. */
const MOST_PROBE = 0.25;

export interface Expansion {
  readonly value: number;
  /** The policy's values, and the baseline's if there is one. */
  readonly values: Float64Array[];
  /** The policy's discounted visits, by pair. */
  readonly usage: Float64Array;
  /** By entry, less its row's mean. */
  readonly gradient: Float64Array;
}

/** How far sampling can move an expansion. */
export interface Spread {
  readonly error: number;
  /** What the free rows can add, to first order. */
  readonly free: number;
  /** The outcomes of which one observation more, and one less, would add most. */
  readonly worst: Lever;
  readonly luckiest: Lever;
}

/** Its pair and entry are −1 if no outcome adds anything. */
export interface Lever {
  leverage: number;
  pair: number;
  entry: number;
}

const signed = ({ policy, baseline }: Subject): [sign: number, policy: Float64Array][] =>
  baseline
    ? [
        [1, policy],
        [-1, baseline],
      ]
    : [[1, policy]];

/** The model in linear memory, once it is known that the subject's policies have finite values. */
function open(mdp: Mdp, subject: Subject): ResidentModel {
  const { model, hull } = openSet(mdp, undefined);
  if (mdp.discount === 1)
    requireEnding(
      model,
      hull,
      signed(subject).map(([, policy]) => Floats.from(policy)),
    );
  return model;
}

export function expand(mdp: Mdp, subject: Subject): Expansion {
  const { layout, discount } = mdp;
  const { pairStart, next, probability } = layout;
  const gradient = new Float64Array(next.length);
  const [values, usages]: Float64Array[][] = [[], []];
  let value = 0;
  withMemory(() => {
    const evaluator = new Evaluator(open(mdp, subject));
    for (const [sign, policy] of signed(subject)) {
      const resident = Floats.from(policy);
      value += sign * evaluator.evaluate(resident, evaluator.model.nominal);
      const usage = evaluator.kernelGradient(resident).weights.view.slice();
      const own = evaluator.values.view.slice();
      usage.forEach((weight, pair) => {
        for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++)
          gradient[entry] += sign * weight * (outcomeCost(layout, pair, entry) + discount * own[next[entry]]);
      });
      values.push(own);
      usages.push(usage);
    }
  });
  for (let pair = 0; pair < layout.pairAction.length; pair++) {
    let mean = 0;
    for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++)
      mean += probability[entry] * gradient[entry];
    for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) gradient[entry] -= mean;
  }
  return { value, values, usage: usages[0], gradient };
}

export function spreadOf({ layout }: Mdp, { gradient }: Expansion, weights: Float64Array): Spread {
  const { pairStart, probability } = layout;
  const [worst, luckiest] = [0, 1].map((): Lever => ({ leverage: 0, pair: -1, entry: -1 }));
  const offer = (lever: Lever, leverage: number, pair: number, entry: number): void => {
    if (leverage > lever.leverage) Object.assign(lever, { leverage, pair, entry });
  };
  let [variance, free] = [0, 0];
  weights.forEach((weight, pair) => {
    const [first, end] = [pairStart[pair], pairStart[pair + 1]];
    if (weight === 0) free += gradient.subarray(first, end).reduce((top, slope) => Math.max(top, slope));
    for (let entry = first; entry < end && weight > 0; entry++) {
      variance += (probability[entry] * gradient[entry] ** 2) / weight;
      offer(worst, gradient[entry] / (weight + 1), pair, entry);
      offer(luckiest, -gradient[entry] * Math.min(1 / (weight + 1), probability[entry]), pair, entry);
    }
  });
  return { error: Math.sqrt(variance), free, worst, luckiest };
}

/**
 * How much too low the estimate is on average, in standard errors, because the value is curved in the probabilities:
 * −½·tr(HΣ) for the Hessian H. Each row adds about 1/n to this whatever the size of the model, while the error falls as
 * rows are added. The ball itself allows for the curvature along Σg, so the probes are made orthogonal to it.
 */
export function optimism(
  mdp: Mdp,
  subject: Subject,
  expansion: Expansion,
  weights: Float64Array,
  uniform: Uniform,
): number {
  const { pairStart, probability } = mdp.layout;
  const { gradient, value } = expansion;
  const { error } = spreadOf(mdp, expansion, weights);
  if (!(error > 0)) return 0;
  const writeProbe = (probe: Float64Array): void => {
    let slope = 0;
    weights.forEach((weight, pair) => {
      let sum = 0;
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        const size = Math.min(PROBE_STEP * Math.sqrt(probability[entry] / weight), MOST_PROBE * probability[entry]);
        probe[entry] = weight === 0 ? 0 : uniform() < 0.5 ? size : -size;
        sum += probe[entry];
        slope += probe[entry] * gradient[entry];
      }
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) probe[entry] -= sum * probability[entry];
    });
    weights.forEach((weight, pair) => {
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        const along = weight === 0 ? 0 : ((slope / error) * (gradient[entry] / error)) / weight;
        probe[entry] += probability[entry] * (1 - along);
      }
    });
  };
  return withMemory(() => {
    const model = open(mdp, subject);
    const kernel = new Floats(model.entries);
    const sides = signed(subject).map(([sign, policy]) => ({
      sign,
      policy: Floats.from(policy),
      evaluator: new Evaluator(model),
    }));
    let [rise, noise] = [0, 0];
    for (let probe = 0; probe < PROBES; probe++) {
      writeProbe(kernel.view);
      rise -= value;
      for (const { sign, policy, evaluator } of sides) {
        rise += sign * evaluator.evaluate(policy, kernel);
        noise += evaluator.narrowestGap(policy);
      }
    }
    // Where the error is itself mere rounding, the ratio would be arbitrary.
    return Math.max(0, -rise - noise) / (PROBES * PROBE_STEP ** 2 * error);
  });
}
