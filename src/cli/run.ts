// Runs a study: one case on this thread, or several on a pool of workers.
import { evaluate, solve } from "../index.js";
import { parameterValues } from "../report/parameters.js";
import type { MethodParameters, Options, Progress, Result } from "../solvers/types.js";
import type { Job } from "../workers/index.js";
import type { AnswerFlags } from "./flags.js";
import type { Interrupt } from "./interrupt/index.js";
import { ProgressLine } from "./progress-line.js";
import type { Case, Study } from "./study.js";
import { formatBounds, formatNumber } from "./text.js";

/** A case with its answer. */
export interface Run extends Case {
  readonly result: Result;
  /** Whether Ctrl-C came before the run had ended. */
  readonly interrupted: boolean;
  /** Empty unless a report needs it. */
  readonly progress: readonly Progress[];
  /** The values that nature gives to the shared parameters of a parametric model. */
  readonly parameters: Readonly<Record<string, number>> | undefined;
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

/** After Ctrl-C, the cases at the end of a list may have no run. */
export async function runStudy(
  { mdp, policy, cases, parameters }: Study,
  options: Options,
  flags: AnswerFlags,
  interrupt: Interrupt,
): Promise<Run[]> {
  const line = new ProgressLine(interrupt);
  const { shouldStop } = interrupt;
  const histories = cases.map((): Progress[] => []);
  /** The runs of a list that ended before any Ctrl-C. */
  const finished = new Set<number>();
  const watch = (progress: Progress, index = 0): void => {
    if (flags.report !== undefined) histories[index].push(progress);
    const { seconds, iteration, value, bounds } = progress;
    line.show(() => {
      const lead = cases.length > 1 ? `${finished.size} of ${cases.length} done; run ${index + 1}: ` : "";
      return `${lead}${seconds.toFixed(1)} s, iteration ${iteration}, value ${formatNumber(value)}, bounds ${formatBounds(bounds)}`;
    });
  };
  const onProgress = line.visible || flags.report !== undefined ? watch : undefined;
  let results: readonly Result[];
  try {
    if (cases.length > 1) {
      const { batch } = await import("../workers/index.js");
      const task = policy === undefined ? ({ task: "solve" } as const) : ({ task: "evaluate", policy } as const);
      const jobs = cases.map(({ uncertainty }): Job => ({ ...task, mdp, uncertainty, options }));
      const onResult = (_: Result, index: number): void => void (interrupt.pressed || finished.add(index));
      results = await batch(jobs, { workers: flags.workers, onProgress, onResult, shouldStop });
    } else {
      const [{ uncertainty }] = cases;
      const watched = { ...options, onProgress, shouldStop };
      results = [policy === undefined ? solve(mdp, uncertainty, watched) : evaluate(mdp, policy, uncertainty, watched)];
    }
  } finally {
    line.clear();
  }
  return results.map((result, index) => ({
    ...cases[index],
    result,
    interrupted: interrupt.pressed && !finished.has(index),
    progress: histories[index],
    parameters: parameterValues(mdp, cases[index].uncertainty, parameters, result),
  }));
}
