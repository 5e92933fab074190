// interval: lower ≤ P ≤ upper.  linf: |P − P⁰| ≤ r, which is an interval too.
import { RobustMdpError } from "../errors.js";
import { type EntryVisitor, sumPlainColumns, visitEntries } from "../model/entries.js";
import { describePair } from "../model/lookup.js";
import { visitTable } from "../model/tables.js";
import type { Mdp } from "../model/types.js";
import { layoutWith } from "../model/widen.js";
import { Floats } from "../wasm/memory.js";
import { ResidentModel } from "../wasm/model.js";
import { BOX, POINT } from "../wasm/row-set.js";
import { ballLayout, check, checkKeys, readScope, readSupport } from "./fields.js";
import { RowSet } from "./row-set.js";
import type { IntervalSet, MaximumBall } from "./types.js";

/** Bounds that miss a sum of 1 by no more than this do so by rounding. */
const ROUNDING = 1e-9;

export function openMaximumBall(mdp: Mdp, ball: MaximumBall): RowSet {
  checkKeys(ball, ["radius", "center"]);
  readScope(ball);
  const radius = check.number(ball.radius, "radius", 0);
  const model = new ResidentModel(mdp, ballLayout(mdp, ball));
  const [lower, upper] = [new Floats(model.longestRow), new Floats(model.longestRow)];
  const shape = radius > 0 ? BOX : POINT;
  return new RowSet(model, { ...shape, scope: "pair", budget: radius, center: model.nominal, lower, upper });
}

function empty(mdp: Mdp, pair: number, next: number | undefined, cause: string): RobustMdpError {
  return new RobustMdpError("empty-set", `The interval set is empty: at ${describePair(mdp, pair, next)}, ${cause}.`);
}

/** Checks that each row holds a distribution, and closes a gap that rounding left. */
function checkRows(
  { mdp, layout, pairs }: ResidentModel,
  lower: Float64Array,
  upper: Float64Array,
  hint: string,
): void {
  const short = (value: number): number => Number(value.toPrecision(12));
  for (let pair = 0; pair < pairs; pair++) {
    const [start, end] = [layout.pairStart[pair], layout.pairStart[pair + 1]];
    let least = 0;
    let most = 0;
    for (let entry = start; entry < end; entry++) {
      if (lower[entry] > upper[entry]) {
        throw empty(
          mdp,
          pair,
          layout.next[entry],
          `the lower bound ${lower[entry]} is above the upper, ${upper[entry]}`,
        );
      }
      least += lower[entry];
      most += upper[entry];
    }
    if (least > 1 + ROUNDING) throw empty(mdp, pair, undefined, `the lower bounds sum to ${short(least)}, above 1`);
    if (most < 1 - ROUNDING)
      throw empty(mdp, pair, undefined, `the upper bounds sum to ${short(most)}, below 1${hint}`);
    for (let entry = start; entry < end; entry++) {
      if (least > 1) lower[entry] /= least;
      if (most < 1) upper[entry] /= most;
    }
  }
}

export function openInterval(mdp: Mdp, set: IntervalSet): RowSet {
  checkKeys(set, ["lower", "upper"]);
  readScope(set);
  const full = readSupport(set) === "full";
  // Only entries with room are opened, so a sparse set stays sparse.
  const layout = full
    ? layoutWith(mdp, (open) =>
        visitTable(
          mdp,
          set.upper,
          { check, name: "upper", field: "probability" },
          (pair, next, bound, cost) => bound > 0 && open(pair, next, cost),
        ),
      )
    : mdp.layout;
  const visit = (name: "lower" | "upper", bounds: Floats, use: EntryVisitor): void => {
    const sums = sumPlainColumns(mdp, layout, set[name]);
    if (sums) {
      bounds.view.set(sums);
      return;
    }
    // A bound on a sum of outcomes is no interval for each, unless it allows nothing or everything.
    const suitsEach = (bound: number): boolean => bound <= 0 || (name === "upper" && bound >= 1);
    visitEntries(mdp, layout, set[name], { check, name, field: "probability", suitsEach }, use);
  };
  const model = new ResidentModel(mdp, layout);
  const [lower, upper] = [Floats.zeros(model.entries), new Floats(model.entries).fill(Number.NaN)];
  visit("upper", upper, (entry, bound, pair, next) => {
    if (bound < 0) throw empty(mdp, pair, next, `the upper bound is ${bound}, below 0`);
    // An outcome listed twice adds its bounds, as a model adds its probabilities.
    if (entry >= 0) upper.view[entry] = (upper.view[entry] || 0) + bound;
  });
  visit("lower", lower, (entry, bound, pair, next) => {
    if (entry >= 0) lower.view[entry] += Math.max(0, bound);
    else if (bound > 0) {
      const reason = full
        ? "the upper bound is 0"
        : 'the model rules the transition out (support "full" would open it)';
      throw empty(mdp, pair, next, `the lower bound is ${bound}, but ${reason}`);
    }
  });
  const [least, most] = [lower.view, upper.view];
  for (let entry = 0; entry < least.length; entry++) {
    least[entry] ||= 0;
    if (!(most[entry] <= 1)) most[entry] = 1;
  }
  checkRows(model, least, most, full ? "" : " on the model's transitions");
  // The model's kernel need not lie within the intervals; then the nearest member stands in for it.
  const inside = lower.largestExcess(model.nominal) <= 0 && model.nominal.largestExcess(upper) <= 0;
  const center = inside ? model.nominal : Floats.zeros(model.entries);
  const box = new RowSet(model, { ...BOX, scope: "pair", budget: 0, center, lower, upper });
  if (!inside) box.project(model.nominal, center);
  return box;
}
