// What is being solved: an example, or the user's files.
import type { Problem as ModelFile } from "../src/formats/index.js";
import type { Log, PolicyInput } from "../src/index.js";

/** States that are the cells of a square, row by row. */
export interface Grid {
  readonly size: number;
  /** A word for each special cell. */
  readonly marks: Readonly<Record<number, string>>;
}

/** It is plain data, so it can come from a worker. */
export interface Problem extends Omit<ModelFile, "policy"> {
  /** That of the example, or of the main file. */
  readonly name: string;
  readonly grid?: Grid;
  readonly log?: Log;
  /** Present where `mdp` was made from the log: what that takes for granted. */
  readonly assumptions?: readonly string[];
  /** What the files for the start and the baseline hold. */
  readonly start?: Float64Array;
  readonly baseline?: PolicyInput;
  /** An example's story, or the size of the user's model. */
  readonly story: string;
  /** What was read but may not be what the files' author meant. */
  readonly warnings: readonly string[];
}
