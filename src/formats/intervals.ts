// The interval set of a table with `lower` and `upper` columns, and a nominal kernel inside it.
import type { ErrorCode } from "../errors.js";
import { normalize } from "../model/distribution.js";
import { describe, type Names } from "../model/lookup.js";
import type { Kernel } from "../model/types.js";
import type { IntervalSet } from "../sets/types.js";
import { Checker } from "../validation.js";

const SLACK = 1e-9;

/** The rows of such a table. */
export interface IntervalRows {
  readonly keys: Omit<Kernel, "probability"> & { readonly period?: Int32Array };
  readonly names: Names;
  readonly given: Float64Array | undefined;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

type RowError = (code: ErrorCode, message: string, row: number) => Error;

/** Calls `visit` for each state-action pair of each period. Its rows are order[start, end), in the file's order. */
function forEachPair(
  { state, action, period }: IntervalRows["keys"],
  visit: (order: Int32Array, start: number, end: number) => void,
): void {
  const compare = (left: number, right: number): number =>
    (period && period[left] - period[right]) || state[left] - state[right] || action[left] - action[right];
  const order = new Int32Array(state.length);
  let sorted = true;
  for (let row = 1; row < order.length; row++) {
    order[row] = row;
    sorted &&= compare(row - 1, row) <= 0;
  }
  if (!sorted) order.sort(compare);
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && compare(order[start], order[end]) === 0) end++;
    visit(order, start, end);
  }
}

/** It may rescale `lower` and `upper` in place, where rounding alone keeps a pair's bounds from holding a distribution. */
export function readIntervals(
  { keys, names, given, lower, upper }: IntervalRows,
  error: RowError,
): { readonly probability: Float64Array; readonly uncertainty: IntervalSet } {
  for (let row = 0; row < lower.length; row++) {
    if (lower[row] > upper[row]) {
      throw error("empty-set", `The lower bound ${lower[row]} is above the upper bound ${upper[row]}.`, row);
    }
    if (given && (given[row] < lower[row] - SLACK || given[row] > upper[row] + SLACK)) {
      const message = `The probability ${given[row]} is outside its interval, ${lower[row]} to ${upper[row]}.`;
      throw error("invalid-uncertainty", message, row);
    }
    upper[row] = Math.min(upper[row], 1);
  }

  const probability = given ?? new Float64Array(lower.length);
  forEachPair(keys, (order, start, end) => {
    let least = 0;
    let most = 0;
    for (let place = start; place < end; place++) {
      least += lower[order[place]];
      most += upper[order[place]];
    }
    if (least > 1 || most < 1) {
      const rows = order.subarray(start, end);
      // The bounds leave one distribution at best, as three intervals from 0.333 to 0.333 do.
      const only = Float64Array.from(rows, (row) => (least > 1 ? lower : upper)[row]);
      try {
        normalize(new Checker("empty-set"), only, 0, only.length, () => "");
      } catch {
        const [side, total, limit] = least > 1 ? ["lower", least, "more"] : ["upper", most, "less"];
        const pair = describe(names, keys.state[rows[0]], keys.action[rows[0]]);
        throw error(
          "empty-set",
          `The ${side} bounds of ${pair} sum to ${Number(total.toPrecision(10))}, ${limit} than 1.`,
          rows[0],
        );
      }
      rows.forEach((row, index) => {
        lower[row] = upper[row] = probability[row] = only[index];
      });
    } else if (!given) {
      // The same share of every interval, so that whatever can be positive is.
      const share = most > least ? (1 - least) / (most - least) : 0;
      for (let place = start; place < end; place++) {
        const row = order[place];
        probability[row] = lower[row] + share * (upper[row] - lower[row]);
      }
    }
  });

  // Transitions that the table leaves out have an upper bound of 0, so full support opens only the listed ones.
  const opens = upper.some((bound, row) => bound > 0 && probability[row] === 0);
  const bounds = { lower: { ...keys, probability: lower }, upper: { ...keys, probability: upper } };
  return { probability, uncertainty: { kind: "interval", ...bounds, ...(opens && { support: "full" }) } };
}
