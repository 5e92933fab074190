import type { Structured } from "./kind.js";

export const interval: Structured = {
  family: "interval",
  title: "Intervals",
  formula: "lower ≤ P ≤ upper",
  needs: "the bounds: lower and upper columns in the table, or the set in a problem file",
};
