import type { Mdp } from "../model/types.js";
import type { Uncertainty } from "../sets/types.js";
import type { Nature, Progress, Result } from "../solvers/types.js";

/** One call of `evaluate` or `solve`. */
export interface ReportRun {
  readonly result: Result;
  /** The set of that call, if it had one. A confidence set brings its statistics into the report. */
  readonly uncertainty?: Uncertainty;
  /** What `onProgress` received, in order, for the picture of convergence. */
  readonly progress?: readonly Progress[];
  /** The values of a parametric model's parameters in that result, by name. */
  readonly parameters?: Readonly<Record<string, number>>;
}

/** The argument of `renderReport`. */
export interface ReportInput {
  readonly mdp: Mdp;
  /** The call that gave the results. */
  readonly task: "evaluate" | "solve";
  /** One run, or one per radius or confidence level. */
  readonly runs: readonly ReportRun[];
  /** The option of that name in those calls. */
  readonly nature?: Nature;
  readonly title?: string;
  /** Sentences for the reader, such as warnings and assumptions. They are text, never markup. */
  readonly notes?: readonly string[];
}

/** The last argument of `renderGuarantee`. */
export type GuaranteeReportOptions = Pick<ReportInput, "title" | "notes">;
