import type { Structured } from "./kind.js";

export const likelihood: Structured = {
  family: "likelihood",
  title: "Likelihood set of the events",
  formula: "Σ counts·log(observed/q) ≤ radius for the law q of the model's events; by default the radius is χ²/2",
  needs: "a model with events, and their counts in --events FILE",
};
