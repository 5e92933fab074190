/** A state or an action: its label (a string) or its index (a number). */
export type Reference = string | number;

/** Numbers by `[state][action][next]`. The row of an action that a state lacks is all zeros, empty or `null`. */
export type DenseTable = ReadonlyArray<ReadonlyArray<ArrayLike<number> | null>>;

/** Names one transition. */
export interface TransitionKey {
  readonly state: Reference;
  readonly action: Reference;
  readonly next: Reference;
}

/** Names one outcome: a transition and, where it has several, a cost or reward. */
export interface OutcomeKey extends TransitionKey {
  readonly cost?: number;
  readonly reward?: number;
  /** In a model whose rows vary by step. Periods are consecutive whole numbers, and the least is that of step 0. */
  readonly period?: number;
}

/** One outcome of a model. Rows that agree in next state and cost add their probabilities. */
export interface Transition extends OutcomeKey {
  readonly probability: number;
}

/** What an event leads to. Rows of one pair and event share it out by their `probability`, which is 1 by default. */
export interface EventTransition extends OutcomeKey {
  readonly event: Reference;
  readonly probability?: number;
}

/** Transitions as parallel arrays of indices, in any order: the form for large models. */
export interface TransitionColumns {
  readonly state: ArrayLike<number>;
  readonly action: ArrayLike<number>;
  readonly next: ArrayLike<number>;
  readonly probability: ArrayLike<number>;
  readonly cost?: ArrayLike<number>;
  readonly reward?: ArrayLike<number>;
  readonly period?: ArrayLike<number>;
}

/** Parallel arrays for a model with events. A row whose `event` is −1 or `null` holds whatever the event. */
export interface EventColumns extends Omit<TransitionColumns, "probability"> {
  readonly event: ArrayLike<Reference | null>;
  readonly probability?: ArrayLike<number>;
}

/** The law of a model's events. An event that it leaves out was never seen. */
export type EventsInput =
  | ReadonlyArray<{ readonly event: Reference; readonly probability: number }>
  | ReadonlyArray<{ readonly event: Reference; readonly count: number }>
  | ({
      /** By default, those that the transitions use in order of appearance, or the indices. */
      readonly labels?: readonly string[];
    } & (
      | { readonly probabilities: ArrayLike<number> }
      | { readonly counts: ArrayLike<number> }
      | { readonly observations: ArrayLike<Reference> }
    ))
  | "uniform";

/** One number per transition or outcome, under the name `Field`: dense, as a list, or as parallel arrays of indices. */
export type Table<Field extends string> =
  | DenseTable
  | ReadonlyArray<OutcomeKey & { readonly [Name in Field]: number }>
  | (Omit<TransitionColumns, "probability"> & { readonly [Name in Field]: ArrayLike<number> });

/** Costs or rewards by `[state]`, `[state][action]` or `[state][action][next]`. */
export type CostTable = ArrayLike<number> | ReadonlyArray<ArrayLike<number | null>> | DenseTable;

/** The argument of `createMdp`. */
export interface ModelInput {
  /** In [0, 1]. It is 1 by default where the model has a horizon, periods or a goal. */
  readonly discount?: number;
  /** The number of steps. By default there is no limit, or one step for each period. */
  readonly horizon?: number;
  /** States that end the process. With costs or rewards, the value is their total until then; without, its chance. */
  readonly goal?: ArrayLike<Reference>;
  /** States that end the process without reaching the goal. */
  readonly avoid?: ArrayLike<Reference>;
  /** Makes the policy minimise the chance of the goal. */
  readonly minimize?: boolean;
  readonly transitions: DenseTable | ReadonlyArray<Transition | EventTransition> | TransitionColumns | EventColumns;
  /** For transitions that have an `event`: the one law that all of them share. */
  readonly events?: EventsInput;
  /** Minimised. Give these, `rewards`, or a cost or reward on every transition. */
  readonly costs?: CostTable;
  /** Maximised. */
  readonly rewards?: CostTable;
  /** By state, the value where the process ends; 0 by default. A state that has an action may have `null`. */
  readonly terminalCosts?: ArrayLike<number | null>;
  /** The same for a model with rewards. */
  readonly terminalRewards?: ArrayLike<number | null>;
  /** A distribution over states; uniform by default. */
  readonly initial?: ArrayLike<number>;
  /** State labels. By default, those that the transitions use in order of appearance, or the indices. */
  readonly states?: readonly string[];
  /** Action labels, with the same default. */
  readonly actions?: readonly string[];
}

/**
 * Two-level compressed rows: a state owns a run of pairs (its actions, ascending), and a pair owns a run of
 * entries (its outcomes, by next state and then cost). Rewards are stored negated, as costs.
 */
export interface Layout {
  readonly stateStart: Int32Array;
  readonly pairAction: Int32Array;
  readonly pairStart: Int32Array;
  readonly next: Int32Array;
  readonly probability: Float64Array;
  readonly pairCost: Float64Array;
  /** Added to the pair's cost. Absent where no cost depends on the outcome. */
  readonly entryCost: Float64Array | undefined;
  /** In a solver's copy, whose `entryCost` includes the values of terminal states: the same without them. */
  readonly ownEntryCost?: Float64Array;
}

/** The costs of a model's outcomes of probability 0, by ascending key `pair × states + next` and then cost. */
export interface SpareCosts {
  readonly keys: Float64Array;
  readonly costs: Float64Array;
}

/** By link, ordered by entry: under `event`, the `entry` has the chance `weight`. */
export interface EventLinks {
  readonly entry: Int32Array;
  readonly event: Int32Array;
  readonly weight: Float64Array;
}

/** A draw that many rows share, and its law. */
export interface Events {
  readonly labels: readonly string[];
  readonly probabilities: Float64Array;
  /** How often each event was observed, unless the law was given as probabilities. */
  readonly counts: Float64Array | undefined;
  /** Internal storage. */
  readonly links: EventLinks;
}

/** A validated model. It is plain data, so it can be posted to a worker. Treat it as immutable. */
export interface Mdp {
  readonly discount: number;
  readonly horizon?: number;
  /** The indices of the goal's states and of those to avoid, if the model has a goal. */
  readonly goal?: Int32Array;
  readonly avoid?: Int32Array;
  /** Whether the value is the chance of the goal. */
  readonly chance?: boolean;
  /** The number of the first period, if the rows vary by period. `transitionsOf` then gives that period's. */
  readonly period?: number;
  /** Internal storage: the rows of each period. */
  readonly periods?: readonly Period[];
  /** Whether the model's numbers are costs, to minimise, or rewards, to maximise. */
  readonly objective: "cost" | "reward";
  readonly states: readonly string[];
  readonly actions: readonly string[];
  readonly initial: Float64Array;
  /** Sentences on what the input holds but the model does not use as its author may expect. */
  readonly warnings: readonly string[];
  /** If the transitions have events. A ball then lies on their law. */
  readonly events?: Events;
  /** Internal storage, which may change between releases. `transitionsOf` is the stable view. */
  readonly layout: Layout;
  /** Internal storage. Absent where no cost depends on the outcome. */
  readonly spareCosts: SpareCosts | undefined;
  /** Internal storage: the terminal costs or negated rewards by state, if the model has them. */
  readonly endCosts: Float64Array | undefined;
}

export type Period = Pick<Mdp, "objective" | "layout" | "spareCosts" | "events" | "period">;

/** A policy that depends on the step, counted from 0. A state's rows hold from their step until its next listed one. */
export interface StepPolicy<
  Indices extends ArrayLike<Reference> = ArrayLike<Reference>,
  Chances extends ArrayLike<number> = ArrayLike<number>,
> {
  readonly step: Indices;
  readonly state: Indices;
  readonly action: Indices;
  readonly probability: Chances;
}

/** Probabilities by `[state][action]`, one action per state (`null` where it is terminal), or `"uniform"`. */
export type PolicyInput = ReadonlyArray<ArrayLike<number>> | ArrayLike<Reference | null> | "uniform";

/** A transition kernel as parallel arrays, sorted by state, action and next state. `createMdp` accepts it. */
export interface Kernel {
  readonly state: Int32Array;
  readonly action: Int32Array;
  readonly next: Int32Array;
  readonly probability: Float64Array;
  /** In a result, each transition's mean cost. Elsewhere each outcome's, if some transition has several. */
  readonly cost?: Float64Array;
  /** The same for a model with rewards. */
  readonly reward?: Float64Array;
}
