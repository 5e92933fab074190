import type { Structured } from "./kind.js";

export const scenarios: Structured = {
  family: "scenarios",
  title: "List of scenarios",
  formula:
    "One of kernels, which holds throughout; the value is that of the worst, or with cvar the mean of the worst 1 − cvar",
  needs: "a model table with a scenario column, or the kernels in a problem file",
};
