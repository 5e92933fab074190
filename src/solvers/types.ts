import type { Kernel, StepPolicy } from "../model/types.js";

/** The methods that climb toward a worst kernel, and so can serve as the actor's critic. */
export type CriticMethod = "frank-wolfe" | "langevin" | "projected-gradient";

/** `"auto"` picks `"policy-iteration"` for a rectangular set and `"global"` for any other. */
export type Method = "auto" | "global" | "policy-iteration" | "value-iteration" | "actor-critic" | CriticMethod;

export type Nature = "adversarial" | "cooperative";

/** A proven enclosure, in the model's own sign. */
export interface Bounds {
  readonly lower: number;
  readonly upper: number;
}

/** The state of a run. Its bounds already hold. */
export interface Progress {
  readonly iteration: number;
  readonly seconds: number;
  /** The current estimate, within `bounds`. */
  readonly value: number;
  readonly bounds: Bounds;
}

/** The parameters of one method. Every default adapts to the scale of the costs. */
export interface MethodParameters {
  /** The paper's M for `langevin` and K for `actor-critic`; a limit for the other methods. */
  readonly maxIterations?: number;
  /** The paper's η, for `langevin`, `projected-gradient` and `actor-critic`. */
  readonly stepSize?: number;
  /** The paper's β, for `langevin`. */
  readonly inverseTemperature?: number;
  /** For `frank-wolfe`: backtrack from the full step (the default), or take the step of the paper's theorem. */
  readonly stepRule?: "line-search" | "theorem";
  /** The paper's ε, in units of cost: `frank-wolfe` ends at this gap, `projected-gradient` at this gain per step. */
  readonly stationarity?: number;
}

/** The critic of `actor-critic`, with its own parameters. */
export interface CriticOptions extends MethodParameters {
  readonly method: CriticMethod;
}

/** The last argument of `evaluate` and `solve`. */
export interface Options extends MethodParameters {
  readonly method?: Method;
  /** Whether the kernel opposes the policy, as by default, or helps it. */
  readonly nature?: Nature;
  /** For `solve`: only policies that do not randomise count, for the answer and for its bounds. */
  readonly deterministic?: boolean;
  /** The relative gap between the bounds that counts as optimal; 1e-6 by default. */
  readonly tolerance?: number;
  /** Seconds. It replaces the default, deterministic budget of work. */
  readonly timeLimit?: number;
  /** A whole number; 0 by default. */
  readonly seed?: number;
  /** Called as the run goes. Return `false` to stop it. */
  readonly onProgress?: (progress: Progress) => unknown;
  /** Asked very often, even where there is no progress to report. Return `true` to stop as at a time limit. */
  readonly shouldStop?: () => boolean;
  /** For `actor-critic`; `"frank-wolfe"` by default. */
  readonly critic?: CriticMethod | CriticOptions;
}

/** `"optimal"`: the bounds meet within the tolerance. `"bounded"`: a gap is left. `"stopped"`: a limit ended it. */
export type Status = "optimal" | "bounded" | "stopped";

/** The answer of `evaluate` and `solve`, in the model's own sign. */
export interface Result {
  /** The value, from the initial distribution, of `policy` under `kernel`. */
  readonly value: number;
  /** They enclose the policy's true worst case and, for `solve`, the true optimum too. */
  readonly bounds: Bounds;
  readonly status: Status;
  /** Probabilities by `[state][action]`; all zeros in a terminal state. */
  readonly policy: number[][];
  /** With a horizon, the policy of every step. `policy`, `stateValues` and `kernel` are those of the first. */
  readonly policyByStep?: StepPolicy<Int32Array, Float64Array>;
  /** Each state's value under `policy` and `kernel`. */
  readonly stateValues: number[];
  /** The worst kernel found, a member of the set. Its arrays are assembled when first read. */
  readonly kernel: Kernel;
  /** The value of `policy` under the set's centre: the model's kernel, or a confidence set's estimate. */
  readonly nominalValue: number;
  readonly objective: "cost" | "reward";
  readonly states: readonly string[];
  readonly actions: readonly string[];
  /** Where all states share one law of the events: their labels, and the worst law found, which gives `kernel`. */
  readonly events?: readonly string[];
  readonly law?: number[];
  /** True if the bounds of `solve` refer only to policies that do not randomise. */
  readonly deterministic?: true;
  /** For a list of scenarios: their labels, and the policy's value if each of them holds throughout. */
  readonly scenarios?: readonly string[];
  readonly scenarioValues?: number[];
  /** With scope `"model"`, each scenario's weight in `value` and `stateValues`. `kernel` is the worst scenario's. */
  readonly scenarioWeights?: number[];
  readonly method: Exclude<Method, "auto">;
  readonly iterations: number;
}
