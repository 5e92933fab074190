import { type Distance, sumOver } from "./kind.js";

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
  // The mass spreads in proportion to 1/w, or goes to a free entry.
  emptying: (emptied, kept) =>
    sumOver(emptied, (mass, half) => half && (mass * mass) / (2 * half)) +
    sumOver(emptied, (mass) => mass) ** 2 / sumOver(kept, (_, half) => 2 * half || Infinity),
};
