import type { Mdp, ModelInput, PolicyInput } from "../../model/types.js";
import type { AffineSet, Support } from "../../sets/types.js";
import type { Bounds, Progress, Status } from "../../solvers/types.js";
import type { PairShare } from "../types.js";

/** A policy, or `"logged"`: each action as often as the log takes it in that state. */
export type LoggedPolicy = PolicyInput | "logged";

/** The state of the search for one of the two guarantees. For `"improvement"`, positive is better. */
export interface GuaranteeProgress extends Progress {
  readonly stage: "guarantee" | "improvement";
}

/** The last argument of `certify`. Give `mdp`, or else `discount` and any other field of a model. */
export interface CertifyOptions extends Partial<Omit<ModelInput, "transitions">> {
  /** It says which outcomes are possible, and what they cost. */
  readonly mdp?: Mdp;
  /** Tied parameters of `mdp`. */
  readonly structure?: AffineSet;
  /** The chance that the guarantee holds: from 0.5 to below 1, and 0.95 by default. */
  readonly level?: number;
  /** The policy to compare with. */
  readonly baseline?: LoggedPolicy;
  /** `"full"`, the default without `mdp`: any step may lead to any state, at the worst known cost. */
  readonly support?: Support;
  /** The worst cost that one step could have, if that is worse than any in the log or the model. */
  readonly worstCost?: number;
  /** The same for rewards. */
  readonly worstReward?: number;
  /** Takes a wider set, whose level holds for a log of any length. It needs `mdp`. */
  readonly finiteSample?: boolean;
  /** A whole number; 0 by default. */
  readonly seed?: number;
  /** The relative gap between the bounds that counts as optimal; 1e-4 by default. */
  readonly tolerance?: number;
  /** Seconds, for the whole call. It replaces the default, deterministic budget of work. */
  readonly timeLimit?: number;
  /** Called as the bounds narrow. Return `false` to stop: the guarantee then holds too, but is weaker. */
  readonly onProgress?: (progress: GuaranteeProgress) => unknown;
  /** Asked very often, also while the policy is chosen. Return `true` to stop in the same way. */
  readonly shouldStop?: () => boolean;
}

/** The last argument of `learn`. */
export interface LearnOptions extends CertifyOptions {
  /** The share of the log that is kept for the guarantee: between 0 and 1, and 0.75 by default. */
  readonly holdOut?: number;
}

/** What the data say of one number: a policy's value, or its gain over the baseline. */
export interface Claim {
  /** From data that did not choose the policy. */
  readonly estimate: number;
  /** With confidence `level`, the truth is no worse than this. It is `null` where the data support none. */
  readonly guarantee: number | null;
  /** The worst case found over the set. */
  readonly value: number;
  /** They enclose the worst case over the set, and the worse of them is the guarantee. */
  readonly bounds: Bounds;
  readonly status: Status;
  /** The pairs that the worst case moves, largest share first. More data helps most there. */
  readonly budget: readonly PairShare[];
  /** The share of the budget that goes to a start that is estimated from episodes. */
  readonly startShare: number;
  /** A log about this many times as long would halve the margin. It is `null` if more of the same would not. */
  readonly moreData: number | null;
}

/** The policy's gain over the baseline. Positive is better, for costs too. */
export interface Improvement extends Claim {
  /** `"better"` if the guarantee is above 0, and `"same"` if the policy is the baseline. */
  readonly verdict: "better" | "same" | "unproven";
  /** By `[state][action]`. */
  readonly baseline: number[][];
  /** The number of states in which the policy differs from it. */
  readonly changedStates: number;
}

/** What lies outside the guarantee: a step that is worse than any known one. */
export interface Uncovered {
  /** The worst cost or reward of one step that is covered. */
  readonly worst: number;
  /** Whether the model, the log, or `worstCost` or `worstReward` gave it. */
  readonly source: "model" | "log" | "stated";
  /** An outcome that takes more than this share of the policy's steps would show in the log, with chance `level`. */
  readonly rate: number;
}

/** The answer of `learn` and `certify`, in the model's own sign. It is plain data. */
export interface Certificate extends Claim {
  /** Probabilities by `[state][action]`; all zeros in a terminal state. */
  readonly policy: number[][];
  /** Each state's value, estimated as `estimate` is. The guarantee does not extend to them. */
  readonly stateValues: number[];
  readonly states: readonly string[];
  readonly actions: readonly string[];
  readonly objective: "cost" | "reward";
  readonly discount: number;
  readonly level: number;
  /** `"held-out"` for `learn`, `"whole-log"` for `certify`, and `"finite-sample"` for that option of either. */
  readonly method: "held-out" | "whole-log" | "finite-sample";
  /** Why `guarantee` is `null`, if it is. */
  readonly reason?: string;
  /** Present with a baseline. */
  readonly improvement?: Improvement;
  readonly uncovered: Uncovered;
  /** The distribution of the first state that the values refer to. */
  readonly initial: number[];
  /** The number of episodes whose first states gave it, or 0 if it is taken as exact. */
  readonly episodes: number;
  /** The sum of the log's weights, and the part of it that the guarantee rests on. */
  readonly observations: number;
  readonly heldOut: number;
  /** Sentences on thin data where it matters, and on what the guarantee does not cover. */
  readonly warnings: readonly string[];
}
