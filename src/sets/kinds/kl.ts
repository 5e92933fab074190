import { divergence } from "./kind.js";

export const kl = divergence({
  title: "Kullback-Leibler ball",
  formula: "Σ w·KL(P ‖ P⁰) ≤ radius",
  measure: "Kullback-Leibler divergence",
  confined: true,
  work: { sweep: 25, projection: 900 },
  // Pinsker's inequality.
  variation: 2,
});
