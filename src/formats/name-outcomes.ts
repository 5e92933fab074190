// A problem file may bound, move, count or weigh a transition without saying which of its outcomes it means. The library
// refuses that. A file has warnings, so there it gets the reading that keeps the model's proportions, and a warning.
import { firstOnly } from "../model/entries.js";
import { describePair, findEntry, stateOfPair } from "../model/lookup.js";
import { hasOutcomes, outcomeCost, signedCost, spareOutcomes, transitionEnd } from "../model/outcomes.js";
import { visitTable } from "../model/tables.js";
import type { Mdp, OutcomeKey } from "../model/types.js";
import { isBall, KINDS } from "../sets/kinds/table.js";
import type { NormBall, PlainUncertainty } from "../sets/types.js";
import { Checker, isRecord } from "../validation.js";
import type { TextFile } from "./text/file.js";
import type { Problem } from "./types.js";

const check = new Checker("invalid-uncertainty");

/** The costs of a transition with several outcomes, each with its share of the probability; otherwise nothing. */
function proportions(mdp: Mdp, pair: number, next: number): [cost: number, share: number][] {
  const { layout } = mdp;
  const first = findEntry(layout, pair, next);
  const spare = spareOutcomes(mdp, pair, next);
  if (first < 0) return spare.length > 1 ? Array.from(spare, (cost) => [cost, 1 / spare.length]) : [];
  const masses = Array.from(layout.probability.subarray(first, transitionEnd(layout, pair, first)));
  const total = masses.reduce((sum, mass) => sum + mass);
  return masses.length > 1 ? masses.map((mass, at) => [outcomeCost(layout, pair, first + at), mass / total]) : [];
}

/** Gives tables a cost or reward on each row that needs one. */
class Namer {
  /** The first row that needed one. */
  example: string | undefined;

  constructor(private readonly mdp: Mdp) {}

  /** Bounds, directions and counts, which add up over a transition's outcomes. */
  share<Given>(table: Given, name: string, field: string): Given {
    // These numbers mean the same for a transition as for each of its outcomes.
    const isHarmless = (value: number): boolean => value === 0 || (name === "upper" && value >= 1);
    return this.rewrite(table, name, field, isHarmless, (value, part) => value * part);
  }

  /** A ball's centre, which may list a transition once without a cost. */
  center<Given>(table: Given): Given {
    return this.rewrite(table, "center", "probability", firstOnly(), (value, part) => value * part);
  }

  /** A ball's weights. Of several for one transition, the last applies. */
  overwrite<Given>(table: Given): Given {
    const firstWeights = new Map<number, number>();
    const isHarmless = (weight: number, key: number): boolean => {
      const agrees = (firstWeights.get(key) ?? weight) === weight;
      firstWeights.set(key, agrees ? weight : Number.NaN);
      return agrees;
    };
    return this.rewrite(table, "weights", "weight", isHarmless, (weight) => weight);
  }

  private rewrite<Given>(
    table: Given,
    name: string,
    field: string,
    isHarmless: (value: number, key: number) => boolean,
    portion: (value: number, part: number) => number,
  ): Given {
    const { mdp } = this;
    const rows: OutcomeKey[] = [];
    visitTable(mdp, table, { check, name, field }, (pair, next, value, given) => {
      const key = { state: stateOfPair(mdp.layout, pair), action: mdp.layout.pairAction[pair], next };
      const add = (number: number, cost?: number): void => {
        rows.push({ ...key, [field]: number, ...(cost !== undefined && { [mdp.objective]: signedCost(mdp, cost) }) });
      };
      const parts = given === undefined ? proportions(mdp, pair, next) : [];
      if (parts.length === 0 || isHarmless(value, pair * mdp.states.length + next)) return add(value, given);
      this.example ??= `${name} at ${describePair(mdp, pair, next)}`;
      for (const [cost, part] of parts) add(portion(value, part), cost);
    });
    return rows as Given;
  }
}

function nameSet(set: PlainUncertainty, namer: Namer): PlainUncertainty {
  if (set.kind === "interval") {
    const [lower, upper] = (["lower", "upper"] as const).map((side) => namer.share(set[side], side, "probability"));
    return { ...set, lower, upper };
  }
  if (set.kind === "affine" && Array.isArray(set.directions) && isRecord(set.region)) {
    const directions = set.directions.map((table, index) => namer.share(table, `directions[${index}]`, "weight"));
    const { likelihood: given } = set.region;
    const likelihood = given && { ...given, counts: namer.share(given.counts, "region.likelihood.counts", "weight") };
    return { ...set, directions, region: { ...set.region, likelihood } };
  }
  if (set.kind === "affine" || set.kind === "likelihood" || set.kind === "scenarios") return set;
  const ball = set.center ? { ...set, center: namer.center(set.center) } : set;
  return weighsOutcomes(ball) && ball.weights ? { ...ball, weights: namer.overwrite(ball.weights) } : ball;
}

function weighsOutcomes(set: PlainUncertainty): set is NormBall {
  return isBall(set) && KINDS[set.kind].weights === "entry";
}

/** The problem with a cost or reward on each row of its set that needs one. */
export function nameOutcomes(problem: Problem, file: TextFile): Problem {
  const { mdp, uncertainty: set } = problem;
  if (!set || !hasOutcomes(mdp)) return problem;
  const namer = new Namer(mdp);
  const uncertainty = file.blame(() => nameSet(set, namer));
  if (namer.example === undefined) return problem;
  const reading = namer.example.startsWith("weights")
    ? "the last weight applies to them all"
    : "such numbers were shared in the model's proportions";
  file.warn(
    `${namer.example} does not say which of that transition's outcomes it means, so ${reading}. That may understate the risk. Give these rows a "${mdp.objective}".`,
  );
  return { ...problem, uncertainty };
}
