// Runs a study: one case on this thread, or several on a pool of workers.
import { evaluate, solve } from "../index.js";
import { parameterValues } from "../report/parameters.js";
import type { MethodParameters, Options, Progress, Result } from "../solvers/types.js";
import type { Job } from "../workers/index.js";
import type { AnswerFlags } from "./flags.js";
import type { Case, Study } from "./study.js";
import { formatBounds, formatNumber } from "./text.js";

/** A case with its answer. */
export interface Run extends Case {
  readonly result: Result;
  /** Empty unless a report needs it. */
  readonly progress: readonly Progress[];
  /** The values that nature gives to the shared parameters of a parametric model. */
  readonly parameters: Readonly<Record<string, number>> | undefined;
}

/** One line on a terminal that is redrawn as a run goes. A short run never shows it. */
export class ProgressLine {
  private drawn = false;
  private due = performance.now() + 250;

  show(text: () => string): void {
    if (!ProgressLine.visible || performance.now() < this.due) return;
    this.due = performance.now() + 100;
    this.drawn = true;
    // A line that wraps cannot be redrawn.
    process.stderr.write(`\r${text().slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (this.drawn) process.stderr.write("\r\x1b[K");
  }

  static get visible(): boolean {
    return process.stderr.isTTY === true && process.env.TERM !== "dumb";
  }
}

function defined<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

/** The last argument of `evaluate` and `solve`, which check that the parameters suit the method. */
export function chooseOptions(flags: AnswerFlags): Options {
  const { method, tolerance, timeLimit, seed, maxIterations, stepSize, inverseTemperature, stepRule, stationarity } =
    flags;
  const ofCritic: MethodParameters = defined({
    maxIterations: flags.criticMaxIterations,
    stepSize: flags.criticStepSize,
    inverseTemperature: flags.criticInverseTemperature,
    stepRule: flags.criticStepRule,
    stationarity: flags.criticStationarity,
  });
  const hasCritic = flags.critic !== undefined || Object.keys(ofCritic).length > 0;
  const critic = hasCritic ? { method: flags.critic ?? "frank-wolfe", ...ofCritic } : undefined;
  const parameters = { maxIterations, stepSize, inverseTemperature, stepRule, stationarity };
  return defined({ method, deterministic: flags.deterministic, tolerance, timeLimit, seed, critic, ...parameters });
}

export async function runStudy(
  { mdp, policy, cases, parameters }: Study,
  options: Options,
  flags: AnswerFlags,
): Promise<Run[]> {
  const line = new ProgressLine();
  const histories = cases.map((): Progress[] => []);
  let finished = 0;
  const watch = (progress: Progress, index = 0): void => {
    if (flags.report !== undefined) histories[index].push(progress);
    const { seconds, iteration, value, bounds } = progress;
    line.show(() => {
      const lead = cases.length > 1 ? `${finished} of ${cases.length} done; run ${index + 1}: ` : "";
      return `${lead}${seconds.toFixed(1)} s, iteration ${iteration}, value ${formatNumber(value)}, bounds ${formatBounds(bounds)}`;
    });
  };
  const onProgress = ProgressLine.visible || flags.report !== undefined ? watch : undefined;
  let results: readonly Result[];
  try {
    if (cases.length > 1) {
      const { batch } = await import("../workers/index.js");
      const task = policy === undefined ? ({ task: "solve" } as const) : ({ task: "evaluate", policy } as const);
      const jobs = cases.map(({ uncertainty }): Job => ({ ...task, mdp, uncertainty, options }));
      results = await batch(jobs, { workers: flags.workers, onProgress, onResult: () => finished++ });
    } else {
      const [{ uncertainty }] = cases;
      const watched = { ...options, onProgress };
      results = [policy === undefined ? solve(mdp, uncertainty, watched) : evaluate(mdp, policy, uncertainty, watched)];
    }
  } finally {
    line.clear();
  }
  return cases.map((each, index) => ({
    ...each,
    result: results[index],
    progress: histories[index],
    parameters: parameterValues(mdp, each.uncertainty, parameters, results[index]),
  }));
}
