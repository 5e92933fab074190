// The set of a parametric model on a box: the kernel at the box's centre, and one direction for each parameter.
import type { Scope } from "../../sets/types.js";
import type { Problem } from "../types.js";
import type { ExplicitModel } from "./explicit-model.js";
import type { Formula } from "./formula.js";
import { type Range, rangesOf } from "./region.js";
import { NONE } from "./rows.js";

/** The affine solver is dense in the parameters. */
const MOST_PARAMETERS = 1000;
/** How far rounding may take a probability below 0. */
const SLACK = 1e-12;

/** A formula's value at the centre of the box, its least and greatest there, and its slopes in the free parameters. */
interface Span {
  readonly center: number;
  readonly least: number;
  readonly most: number;
  readonly slopes: ReadonlyMap<number, number>;
}

const middle = ([lower, upper]: Range): number => (lower + upper) / 2;

function spanOf({ offset, slopes }: Formula, ranges: ReadonlyMap<number, Range>): Span {
  const span = { center: offset, least: offset, most: offset, slopes: new Map<number, number>() };
  for (const [parameter, slope] of slopes) {
    const range = ranges.get(parameter) as Range;
    span.center += slope * middle(range);
    span.least += slope * range[slope > 0 ? 0 : 1];
    span.most += slope * range[slope > 0 ? 1 : 0];
    if (range[0] < range[1]) span.slopes.set(parameter, slope);
  }
  return span;
}

/** Whether in each choice one probability at most moves, against one other. Alone, such a choice is an interval. */
function movesInTwos({ rows }: ExplicitModel, spans: readonly Span[]): boolean {
  for (let start = 0, end = 0; start < rows.count; start = end) {
    end = rows.choiceEnd(start);
    const moving: Span["slopes"][] = [];
    for (let row = start; row < end; row++)
      if (spans[rows.formula(row)]?.slopes.size) moving.push(spans[rows.formula(row)].slopes);
    if (moving.length === 0) continue;
    const [first, second] = moving;
    if (moving.length !== 2 || first.size !== second.size) return false;
    for (const [parameter, slope] of first) if (second.get(parameter) !== -slope) return false;
  }
  return true;
}

function affineSet(
  { rows, parameters }: ExplicitModel,
  spans: readonly Span[],
  free: ReadonlyArray<[number, Range]>,
  scope: Scope | undefined,
): Pick<Problem, "uncertainty" | "parameters"> {
  const columns = (): Record<"state" | "action" | "next" | "weight", number[]> => ({
    state: [],
    action: [],
    next: [],
    weight: [],
  });
  const directions = new Map(free.map(([parameter]) => [parameter, columns()]));
  for (let row = 0; row < rows.count; row++) {
    if (rows.formula(row) === NONE) continue;
    for (const [parameter, slope] of spans[rows.formula(row)].slopes) {
      const direction = directions.get(parameter);
      direction?.state.push(rows.state[row]);
      direction?.action.push(rows.choice[row]);
      direction?.next.push(rows.next[row]);
      direction?.weight.push(slope);
    }
  }
  const [lower, upper] = [0, 1].map((side) => free.map(([, range]) => range[side] - middle(range)));
  return {
    uncertainty: {
      kind: "affine",
      directions: [...directions.values()],
      region: { lower, upper },
      ...(scope && { scope }),
    },
    parameters: free.map(([parameter, range]) => ({ name: parameters[parameter], center: middle(range) })),
  };
}

/**
 * Gives the kernel at the centre of the region, and the affine set if one is needed. Where each pair has parameters of
 * its own and that makes intervals, they are written to the rows instead.
 */
export function fitRegion(
  model: ExplicitModel,
  region: string | undefined,
  scope: Scope | undefined,
): Pick<Problem, "uncertainty" | "parameters"> & { readonly center: Float64Array } {
  const { rows, file, formulas } = model;
  const inUse = new Set(rows.formulas.map((_, row) => rows.formula(row)));
  const used = new Set(formulas.flatMap(({ slopes }, index) => (inUse.has(index) ? [...slopes.keys()] : [])));
  const ranges = rangesOf(
    region,
    model.parameters,
    [...used].sort((left, right) => left - right),
  );
  const free = [...ranges].filter(([, [lower, upper]]) => lower < upper);
  const spans = formulas.map((formula, index) =>
    spanOf(inUse.has(index) ? formula : { offset: 0, slopes: new Map() }, ranges),
  );
  const asIntervals = free.length === 0 || (scope === "pair" && movesInTwos(model, spans));
  const center = rows.lower.slice();
  rows.widen();
  let warned = false;
  for (let row = 0; row < rows.count; row++) {
    const line = rows.line[row];
    if (rows.formula(row) === NONE) {
      if (rows.lower[row] !== rows.upper[row])
        throw file.error("A model cannot have both intervals and parameters.", line);
      continue;
    }
    const span = spans[rows.formula(row)];
    if (span.center < -SLACK)
      throw file.error(
        `At the centre of the region this probability is ${span.center}. Choose another region.`,
        line,
        "invalid-model",
      );
    if (span.least < -SLACK && !warned) {
      file.warn("In part of the region this probability is below 0. Such parameters were left out.", line);
      warned = true;
    }
    center[row] = Math.max(0, span.center);
    rows.lower[row] = asIntervals ? Math.max(0, span.least) : center[row];
    rows.upper[row] = asIntervals ? Math.max(0, span.most) : center[row];
  }
  if (asIntervals) return { center };
  if (free.length > MOST_PARAMETERS) {
    const advice =
      scope === "pair"
        ? ""
        : " With --scope pair each choice has parameters of its own, and there is no limit if it moves just two probabilities.";
    throw file.error(
      `The model has ${free.length} free parameters, but the limit is ${MOST_PARAMETERS}.${advice}`,
      undefined,
      "too-large",
    );
  }
  return { center, ...affineSet(model, spans, free, scope) };
}
