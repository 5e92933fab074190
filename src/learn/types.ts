import type { DenseTable, Mdp, ModelInput, OutcomeKey, Reference } from "../model/types.js";
import type { AffineSet, DivergenceBall, NormBall, Support } from "../sets/types.js";

/** One observed transition. With a model, its cost or reward only tells outcomes apart. Other keys are ignored. */
export interface Observation extends OutcomeKey {
  /** How many times it was observed; 1 by default. */
  readonly weight?: number;
  /** Its line in a file, for errors. They give its position otherwise. */
  readonly line?: number;
}

/** How many episodes start in each state. */
export interface Starts {
  readonly state: ArrayLike<Reference>;
  readonly weight: ArrayLike<number>;
}

/** Observations as parallel arrays. `learn` and `certify` take the distribution of the first state from `starts`. */
export type ObservationColumns = {
  readonly [Key in keyof Observation]: ArrayLike<NonNullable<Observation[Key]>>;
} & { readonly starts?: Starts };

/** Observations in any order, one by one or as columns, or counts by `[state][action][next]`. It is read once. */
export type Log = Iterable<Observation> | ObservationColumns | DenseTable;

/** One number per outcome, as parallel plain arrays by index, with costs or rewards if a transition has several. */
export type PlainColumns<Field extends string> = { readonly [Key in "state" | "action" | "next" | Field]: number[] } & {
  readonly cost?: number[];
  readonly reward?: number[];
};

/** The last argument of `confidenceSet`. */
export interface ConfidenceOptions {
  /** The chance that the set holds the true kernel, as the log grows long: between 0 and 1, and 0.95 by default. */
  readonly level?: number;
  /** The exact likelihood-ratio set (the default), or its second-order approximation, the paper's ellipsoid. */
  readonly shape?: "likelihood" | "ellipsoid";
  /** Tied parameters, which the log narrows. Without them each state-action pair has its own probabilities. */
  readonly structure?: AffineSet;
  /** `"full"` holds every transition possible, not only the model's. Not for use with `structure`. */
  readonly support?: Support;
}

/** A state-action pair that the log never visits, by label. */
export interface UnvisitedPair {
  readonly state: string;
  readonly action: string;
  /** True if there was nothing to learn: the model or the structure allows it only one row. */
  readonly known: boolean;
}

/** How a confidence set came about. */
export interface ConfidenceStatistics {
  readonly level: number;
  readonly shape: "likelihood" | "ellipsoid";
  /** The number of free parameters that the visited pairs depend on. */
  readonly degreesOfFreedom: number;
  /** The χ² quantile at `level`: the limit on twice the loss of log-likelihood. */
  readonly quantile: number;
  /** The sum of the log's weights. */
  readonly observations: number;
  /** The log says nothing of these pairs, except through tied parameters. */
  readonly unvisited: readonly UnvisitedPair[];
  /** The weight of the observations that lack a cost to tell their outcome by, if any. Each counts as the worst. */
  readonly unmatched?: number;
  /** How often each outcome was observed. */
  readonly counts: PlainColumns<"weight">;
  /** The maximum likelihood kernel: `withKernel(mdp, estimate)` is the plug-in model. */
  readonly estimate: PlainColumns<"probability">;
}

/** An uncertainty set with its statistics, which solvers ignore. It is plain data, and survives JSON. */
export type ConfidenceSet = (DivergenceBall | NormBall | AffineSet) & { readonly statistics: ConfidenceStatistics };

/** What one state-action pair, by label, takes of a confidence set's budget. */
export interface PairShare {
  readonly state: string;
  readonly action: string;
  readonly visits: number;
  /** The shares add up to 1 for a kernel on the edge of the set. */
  readonly share: number;
}

/** The last argument of `modelFromLog`. `costs` or `rewards` take the place of those in the log. */
export interface LogModelOptions extends Omit<ModelInput, "transitions"> {
  /** Whether a transition that was never seen is impossible (`"nominal"`, the default) or possible (`"full"`). */
  readonly support?: Support;
}

/** What `modelFromLog` returns. */
export interface LogModel {
  /** The plug-in model: the observed frequency of each outcome. */
  readonly mdp: Mdp;
  /** The log with one row per outcome, to pass to `confidenceSet`. */
  readonly counts: readonly Observation[];
  /** What the model takes for granted where the log is silent, in sentences to show to a reader. */
  readonly assumptions: readonly string[];
}

/** The last argument of `simulate`. */
export interface SimulationOptions {
  /** The number of transitions, over all episodes. */
  readonly steps: number;
  /** An episode ends after this many transitions, or at a terminal state. There is no limit by default. */
  readonly episodeLength?: number;
  /** A whole number; 0 by default. */
  readonly seed?: number;
}

/** One simulated transition, by label, with a `cost` or a `reward` as the model has. Counters start at 0. */
export interface SimulatedStep extends Observation {
  readonly episode: number;
  /** Within the episode. */
  readonly step: number;
  readonly state: string;
  readonly action: string;
  readonly next: string;
}
