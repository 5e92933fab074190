import { type Distance, sumOver } from "./kind.js";

export const l1: Distance & { readonly weights: "entry" } = {
  family: "ball",
  title: "L1 ball",
  formula: "Σ w·|P − P⁰| ≤ radius",
  measure: "L1 distance",
  shape: "l1",
  weights: "entry",
  confined: false,
  work: { sweep: 4.5, projection: 3.5 },
  budget: (radius) => radius,
  storedWeight: (weight) => weight,
  variation: (weights) => 1 / (weights?.reduce((least, weight) => Math.min(least, weight)) ?? 1),
  // All of the mass goes to the entry of least weight.
  emptying: (emptied, kept) => {
    const least = kept.reduce((lightest, [, weight]) => Math.min(lightest, weight), Infinity);
    return sumOver(emptied, (mass, weight) => mass * (weight + least));
  },
};
