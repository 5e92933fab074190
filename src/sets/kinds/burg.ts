import { divergence } from "./kind.js";

export const burg = divergence({
  title: "Burg entropy ball",
  formula: "Σ w·KL(P⁰ ‖ P) ≤ radius",
  measure: "Burg entropy",
  confined: false,
  likelihood: true,
  // −log(1 − τ) − τ = Σ τᵏ/k from k = 2.
  bernstein: { variance: 1, skew: 1 },
  work: { sweep: 10, projection: 8 },
  // Pinsker's inequality, which holds for either order of the arguments.
  variation: 2,
  emptying: () => Infinity,
});
