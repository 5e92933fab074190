import type { MaximumNorm } from "./kind.js";

export const linf: MaximumNorm = { family: "maximum", title: "L∞ ball", formula: "|P − P⁰| ≤ radius in every entry" };
