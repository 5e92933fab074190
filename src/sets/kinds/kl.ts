import { divergence } from "./kind.js";

export const kl = divergence({
  title: "Kullback-Leibler ball",
  formula: "Σ w·KL(P ‖ P⁰) ≤ radius",
  measure: "Kullback-Leibler divergence",
  confined: true,
  // exp(τ) − 1 − τ = Σ τᵏ/k! from k = 2, and k! ≥ 2·3ᵏ⁻².
  bernstein: { variance: 1, skew: 1 / 3 },
  work: { sweep: 4.5, projection: 55 },
  // Pinsker's inequality.
  variation: 2,
  emptying: (mass) => -Math.log1p(-mass),
});
