import { readFileSync } from "node:fs";

export const referenceFile = (name) => new URL(`../reference/${name}`, import.meta.url);

/** The cases of one file in test/reference, whose answers were computed with NumPy and SciPy. */
export const referenceCases = (name) => JSON.parse(readFileSync(referenceFile(`${name}.json`), "utf8"));

export const relativeError = (actual, expected) => Math.abs(actual - expected) / Math.abs(expected);
