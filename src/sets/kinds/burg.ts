import { divergence } from "./kind.js";

export const burg = divergence({
  title: "Burg entropy ball",
  formula: "Σ w·KL(P⁰ ‖ P) ≤ radius",
  measure: "Burg entropy",
  confined: false,
  work: { sweep: 50, projection: 200 },
  // Pinsker's inequality, which holds for either order of the arguments.
  variation: 2,
});
