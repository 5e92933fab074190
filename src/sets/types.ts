import type { Kernel, Reference, Table } from "../model/types.js";
import type { KindsWith } from "./kinds/table.js";

/** What shares one radius or one parameter: each state-action pair, each state, or the whole model. */
export type Scope = "pair" | "state" | "model";

/** Whether transitions that the model rules out stay impossible (`"nominal"`) or may open (`"full"`). */
export type Support = "nominal" | "full";

/** What all balls have in common. If the model has events, a ball lies on their law. */
export interface Ball {
  readonly radius: number;
  /** `"pair"` by default, and `"model"` on the law of events. */
  readonly scope?: Scope;
  /** `"nominal"` by default. */
  readonly support?: Support;
  /** The kernel P⁰ at the centre, if not the model's. A pair that it leaves out keeps the model's row. */
  readonly center?: Table<"probability">;
}

/** `l1`: Σ w·|P − P⁰| ≤ radius. `l2`: Σ w·(P − P⁰)² ≤ radius². */
export interface NormBall extends Ball {
  readonly kind: KindsWith<{ weights: "entry" }>;
  /** One per transition; 1 where not given. A weight of 0 leaves an entry free. */
  readonly weights?: Table<"weight">;
}

/** |P − P⁰| ≤ radius in every entry. Every scope gives the same set. */
export interface MaximumBall extends Ball {
  readonly kind: "linf";
}

/** One weight per state-action pair: by `[state][action]`, or as a list. */
export type PairWeights =
  | ReadonlyArray<ArrayLike<number | null>>
  | ReadonlyArray<{
      readonly state: Reference;
      readonly action: Reference;
      readonly weight: number;
      readonly period?: number;
    }>;

/** A ball with one weight per pair, such as `kl`: Σ w·KL(P ‖ P⁰) ≤ radius. `burg`: Σ w·KL(P⁰ ‖ P) ≤ radius. */
export interface DivergenceBall extends Ball {
  readonly kind: KindsWith<{ weights: "pair" }>;
  /** 1 where not given. A weight of 0 leaves a pair's row free. */
  readonly weights?: PairWeights;
}

/** lower ≤ P ≤ upper. Every scope gives the same set. */
export interface IntervalSet {
  readonly kind: "interval";
  /** 0 where not given. */
  readonly lower: Table<"probability">;
  /** Where not given: 1 for the model's transitions, 0 for the others. */
  readonly upper: Table<"probability">;
  readonly scope?: Scope;
  readonly support?: Support;
}

/** The parameters ξ that an affine set allows. */
export interface Region {
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
  /** matrix·ξ ≤ bounds */
  readonly inequalities?: { readonly matrix: ReadonlyArray<ArrayLike<number>>; readonly bounds: ArrayLike<number> };
  /** (ξ − center)ᵀ·matrix·(ξ − center) ≤ radius², for a positive semidefinite matrix */
  readonly ellipsoid?: {
    readonly center: ArrayLike<number>;
    readonly matrix: ReadonlyArray<ArrayLike<number>>;
    readonly radius: number;
  };
  /** ℓ(center) − ℓ(ξ) ≤ radius, for the log-likelihood ℓ(ξ) = Σ counts·log P^ξ */
  readonly likelihood?: {
    readonly center: ArrayLike<number>;
    readonly counts: Table<"weight">;
    readonly radius: number;
  };
}

/** P^ξ = P⁰ + Σ ξᵢ·directions[i] for ξ in `region`, cut down to valid kernels. */
export interface AffineSet {
  readonly kind: "affine";
  /** A direction opens the transitions that it names. */
  readonly directions: ReadonlyArray<Table<"weight">>;
  readonly region: Region;
  /** `"model"` by default. With another scope each state or pair picks its own ξ: the rectangular hull. */
  readonly scope?: Scope;
  /** The ξ of the kernel that `nominalValue` refers to; 0 by default. */
  readonly center?: ArrayLike<number>;
}

/** The laws q of a model's events that their counts cannot reject: Σ counts·log(observed/q) ≤ radius. */
export interface LikelihoodSet {
  readonly kind: "likelihood";
  /** 0.95 by default. The radius is half this quantile of χ², with one degree of freedom for each event less one. */
  readonly level?: number;
  /** In place of `level`. */
  readonly radius?: number;
  /** `"model"` by default. With another scope each state or pair has a law of its own: the rectangular hull. */
  readonly scope?: Scope;
}

/**
 * A user's own convex set of valid kernels, with a projection, a linear oracle, or both. Each works on one
 * number per transition, in the order of `nominal`. Bounds are as exact as these functions are.
 */
export interface CustomSet {
  readonly kind?: "custom";
  readonly support?: Support;
  /** The member nearest to `point` in Euclidean distance. */
  project?(point: Float64Array, nominal: Kernel): ArrayLike<number>;
  /** A member that maximises its inner product with `direction`. */
  maximize?(direction: Float64Array, nominal: Kernel): ArrayLike<number>;
}

/** A set that is plain data, and so fits in a JSON file or a worker message. */
export type PlainUncertainty = NormBall | MaximumBall | DivergenceBall | IntervalSet | AffineSet | LikelihoodSet;

/** The kernels that the adversary may choose from. */
export type Uncertainty = PlainUncertainty | CustomSet;
