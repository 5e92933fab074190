import type { RobustMdpError } from "../errors.js";
import type { EventsInput, Mdp, PolicyInput } from "../model/types.js";
import type { PlainUncertainty, Scope } from "../sets/types.js";
import type { Nature } from "../solvers/types.js";
import type { DateOrder } from "./log/dates.js";
import type { ColumnChoices, ColumnKey } from "./table/choices.js";
import type { ColumnsQuestion } from "./table/columns-error.js";

/** The content of a file. A string is the text itself, never a path. Bytes may be gzipped, a workbook or Parquet. */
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
  /** Which columns play which role, such as `{ state: "stock+season", episode: "visitor" }`. */
  readonly columns?: ColumnChoices;
  /** The sheet of a workbook. */
  readonly sheet?: string;
  /** Given the error for a `sheet`, or an entry of `columns`, that this file lacks, which is then not thrown. */
  readonly onUnused?: (key: ColumnKey | "sheet", error: RobustMdpError) => void;
  /** Told how a table's columns were understood, before its rows are read, so that a form can offer to change that. */
  readonly onColumns?: (columns: ColumnsQuestion) => void;
}

/** The last argument of `readAmounts`. */
export interface AmountsOptions extends ReadOptions {
  /** What the numbers are. By default the name of their column says it. */
  readonly objective?: Mdp["objective"];
}

/** Costs or rewards by label, one for each row of these columns. It has the labels that they depend on. */
export interface Amounts {
  readonly objective: Mdp["objective"];
  /** The file's name, for messages. */
  readonly name?: string;
  readonly state?: readonly string[];
  readonly action?: readonly string[];
  readonly next?: readonly string[];
  /** In a grid, the name of the column: an action or a next state. */
  readonly heading?: readonly string[];
  readonly value: readonly number[];
  readonly line: readonly number[];
}

/** What to ask of a model, in place of what its file asks. */
export interface QuestionOptions {
  /** In PRISM's syntax, such as `Pmaxmin=? [ !"bad" U<=20 "goal" ]`. It takes the place of the other four. */
  readonly property?: string;
  readonly horizon?: number;
  /** States by name. In a model checker's file: labels, or the numbers of states. */
  readonly goal?: readonly string[];
  readonly avoid?: readonly string[];
  /** Minimises the chance of the goal, or a model checker's rewards. */
  readonly minimize?: boolean;
}

/** A file that lies beside a .tra file. Its name says what it holds. */
export interface Companion {
  readonly name: string;
  readonly source: Source;
}

/** The last argument of `readProblem`. A table holds no discount, so it needs one, or a goal or a horizon. */
export interface ProblemOptions extends ReadOptions, QuestionOptions {
  /** The box of a parametric model, such as `0.7<=p<=0.9,0.4<=*<=0.6`. */
  readonly region?: string;
  /** What shares one choice of its parameters; `"model"` by default. */
  readonly scope?: Scope;
  /** The labels, states and rewards of a .tra file. Only those that the question needs are read. */
  readonly companions?: readonly Companion[];
  /** Overrides the file's discount. */
  readonly discount?: number;
  /** Used only if there is no other. */
  readonly defaultDiscount?: number;
  /** The law of a model with events, if the file has none. A table needs it; before `readEvents`, give `"uniform"`. */
  readonly defaultEvents?: EventsInput;
  /** From `readAmounts`, for a model that has no costs or rewards. */
  readonly amounts?: Amounts;
}

/** The last argument of `readLog`. */
export interface LogOptions extends ReadOptions {
  /** The model whose labels the log uses. With it, the log's costs are read only if they tell outcomes apart. */
  readonly mdp?: Mdp;
  /** From `readAmounts`, for a log that has no costs or rewards and comes without a model. */
  readonly amounts?: Amounts;
  /** How to read a date such as 01/02/2024, where no other date in the file settles it. */
  readonly dates?: DateOrder;
}

/** What a model file holds. `evaluate` and `solve` check the set and the policy. */
export interface Problem {
  readonly mdp: Mdp;
  readonly uncertainty?: PlainUncertainty;
  readonly policy?: PolicyInput;
  /** Nature's side, if the property gives it. Pass it on to `evaluate` or `solve`. */
  readonly nature?: Nature;
  /** Of a parametric model, by direction of the set. The set's parameter is the distance from `center`. */
  readonly parameters?: ReadonlyArray<{ readonly name: string; readonly center: number }>;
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
