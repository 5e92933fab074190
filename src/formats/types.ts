import type { EventsInput, Mdp, PolicyInput } from "../model/types.js";
import type { PlainUncertainty } from "../sets/types.js";

/** The content of a file. A string is the text itself, never a path. Bytes may be gzipped. */
export type Source =
  string | Uint8Array | ArrayBuffer | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string>;

/** What every reader takes. */
export interface ReadOptions {
  /** The file's name in messages; a `File`'s own by default. */
  readonly name?: string;
  /** Told of whatever was read but may not be what the author meant. */
  readonly onWarning?: (message: string) => void;
  /** The decimal mark, for tables that leave a number such as 1,234 ambiguous. */
  readonly decimal?: "point" | "comma";
  /** A `TextDecoder` label, for files that are not UTF-8, UTF-16 or Windows-1252. A byte-order mark overrides it. */
  readonly encoding?: string;
}

/** The last argument of `readProblem`. A table holds no discount, so it needs one of the two. */
export interface ProblemOptions extends ReadOptions {
  /** Overrides the file's discount. */
  readonly discount?: number;
  /** Used only if there is no other. */
  readonly defaultDiscount?: number;
  /** The law of a model with events, if the file has none. A table needs it; before `readEvents`, give `"uniform"`. */
  readonly defaultEvents?: EventsInput;
}

/** The last argument of `readLog`. */
export interface LogOptions extends ReadOptions {
  /** The model whose labels the log uses. With it, the log's costs are read only if they tell outcomes apart. */
  readonly mdp?: Mdp;
}

/** What a model file holds. `evaluate` and `solve` check the set and the policy. */
export interface Problem {
  readonly mdp: Mdp;
  readonly uncertainty?: PlainUncertainty;
  readonly policy?: PolicyInput;
}

/** A log with one row for each outcome, by label. It is a `Log`, and plain data. */
export interface LogTable {
  readonly state: readonly string[];
  readonly action: readonly string[];
  readonly next: readonly string[];
  /** How often each outcome was observed. */
  readonly weight: readonly number[];
  /** Its cost or reward, if the file has one and it is needed. Many distinct ones are spread onto a few. */
  readonly cost?: readonly number[];
  readonly reward?: readonly number[];
  /** The first line that shows its transition. */
  readonly line: readonly number[];
  /** All labels, for `modelFromLog`: in numeric order if they are whole numbers, else in order of appearance. */
  readonly states: readonly string[];
  readonly actions: readonly string[];
  /** The states in which the episodes or units begin, and how many begin in each. Empty if the log shows no episodes. */
  readonly starts: { readonly state: readonly string[]; readonly weight: readonly number[] };
  /** For `modelFromLog`, if a terminal state was added for the ends of episodes: uniform over the other states. */
  readonly initial?: readonly number[];
}
