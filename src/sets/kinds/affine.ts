import type { Structured } from "./kind.js";

export const affine: Structured = {
  family: "affine",
  title: "Tied parameters",
  formula: "P⁰ + Σ ξᵢ·directions[i] for ξ in region, cut down to valid kernels",
  needs: "the directions and their region, in a problem file",
};
