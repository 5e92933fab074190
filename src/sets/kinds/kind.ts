// What the library, the schema, the command, the report and the playground know of a kind of set. It is plain
// description, so every entry of the package may hold it.

interface Described {
  /** Its name in a menu. */
  readonly title: string;
  /** The set, in one line. */
  readonly formula: string;
}

/** A ball Σ w·distance(P, P⁰) ≤ budget. It gets every scope, support, method and bound. */
export interface Distance extends Described {
  readonly family: "ball";
  /** What the radius is measured in. */
  readonly measure: string;
  /** Its routines in assembly/sets. A divergence's are the file of its name in divergences/. */
  readonly shape: "l1" | "l2" | "divergence";
  /** What a weight belongs to: a transition, or a state-action pair. */
  readonly weights: "entry" | "pair";
  /** Whether a row of positive weight cannot leave the support of its centre. */
  readonly confined: boolean;
  /** Whether it is a loss of log-likelihood, w·KL(P⁰ ‖ P), so that a row splits by the chain rule. */
  readonly likelihood?: boolean;
  /**
   * For a divergence, if they are known: constants with max over p of τ·(p − p⁰) − φ(p⁰, p) at most
   * variance·p⁰·τ²/(2(1 − skew·max(0, τ))) wherever skew·τ < 1. They tighten the bound on rows with few counts.
   */
  readonly bernstein?: { readonly variance: number; readonly skew: number };
  /** Nanoseconds per entry of one walk over a row: with `tilt` in a sweep, and with `nearest` in a projection. */
  readonly work: { readonly sweep: number; readonly projection: number };
  /** The limit on the sum of the distances. */
  budget(radius: number): number;
  /** A positive weight as the routines take it. */
  storedWeight(weight: number): number;
  /** A C with ‖p − p⁰‖₁² ≤ C·distance in a row with these stored weights, all positive. For L1, without the square. */
  variation(weights: Float64Array | undefined, length: number): number;
  /** The least distance of a row that is 0 on the `emptied` entries. Both lists have entries, and `emptied` has mass. */
  emptying(emptied: Entries, kept: Entries): number;
}

/** Entries of a row, each as its probability at the centre and its stored weight. */
type Entries = readonly (readonly number[])[];

/** Σ term(probability, stored weight) */
export function sumOver(entries: Entries, term: (mass: number, weight: number) => number): number {
  return entries.reduce((sum, [mass, weight]) => sum + term(mass, weight), 0);
}

/** |P − P⁰| ≤ radius in every entry. */
export interface MaximumNorm extends Described {
  readonly family: "maximum";
}

/** A set that no radius describes. */
export interface Structured extends Described {
  readonly family: "interval" | "affine" | "likelihood";
  /** What a user must give, and where. */
  readonly needs: string;
}

export type Kind = Distance | MaximumNorm | Structured;

/** What sets one divergence apart from the others. */
interface DivergenceTraits
  extends Described,
    Pick<Distance, "measure" | "confined" | "likelihood" | "bernstein" | "work"> {
  /** A C with ‖p − p⁰‖₁² ≤ C·divergence. */
  readonly variation: number;
  /** The least divergence of a row that is 0 where the centre has this share of its mass, above 0. */
  emptying(mass: number): number;
}

/** Σ w·Σ φ(P⁰, P) ≤ radius, with one weight per pair. */
export function divergence(traits: DivergenceTraits): Distance & { readonly weights: "pair" } {
  return {
    ...traits,
    family: "ball",
    shape: "divergence",
    weights: "pair",
    budget: (radius) => radius,
    storedWeight: (weight) => weight,
    variation: (weights) => traits.variation / (weights?.[0] ?? 1),
    emptying: (emptied, kept) => {
      const [[, weight]] = emptied;
      const [lost, left] = [emptied, kept].map((entries) => sumOver(entries, (mass) => mass));
      return weight && weight * traits.emptying(lost / (lost + left));
    },
  };
}
