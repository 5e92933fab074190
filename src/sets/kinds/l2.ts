import type { Distance } from "./kind.js";

export const l2: Distance & { readonly weights: "entry" } = {
  family: "ball",
  title: "L2 ball",
  formula: "Σ w·(P − P⁰)² ≤ radius²",
  measure: "Euclidean distance",
  shape: "l2",
  weights: "entry",
  confined: false,
  work: { sweep: 4, projection: 4.5 },
  budget: (radius) => radius * radius,
  storedWeight: (weight) => 0.5 / weight,
  // Σ 1/w, by Cauchy-Schwarz.
  variation: (halves, length) => halves?.reduce((sum, half) => sum + 2 * half, 0) ?? length,
};
