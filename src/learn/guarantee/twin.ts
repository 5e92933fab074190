// Two copies of a model, the second with negated costs, started half and half. If they share their parameters, a
// policy on the first and a baseline on the second have half their difference as value, under one kernel.
import { forEachTransition } from "../../model/outcomes.js";
import type { Kernel, Mdp } from "../../model/types.js";

export const TWIN_SCALE = 2;

/** The copy of each entry. A transition's outcomes ascend in cost, so in the copy they stand in reverse. */
export function mirrorEntries({ layout }: Mdp): Int32Array {
  const entries = layout.next.length;
  const mirror = new Int32Array(entries);
  forEachTransition(layout, (_, first, end) => {
    for (let entry = first; entry < end; entry++) mirror[entry] = entries + first + end - 1 - entry;
  });
  return mirror;
}

export function twinOf(mdp: Mdp): Mdp {
  const { layout, states } = mdp;
  const mirror = mirrorEntries(mdp);
  const twice = (values: Float64Array, factor: number): Float64Array =>
    Float64Array.from([...values, ...values.map((value) => factor * value + 0)]);
  const shifted = (values: Int32Array, shift: number, skip = 0): Int32Array =>
    Int32Array.from([...values, ...values.subarray(skip).map((value) => value + shift)]);
  const mirrored = (values: Float64Array, factor: number): Float64Array => {
    const both = twice(values, 1);
    for (let entry = 0; entry < values.length; entry++) both[mirror[entry]] = factor * values[entry] + 0;
    return both;
  };
  return {
    discount: mdp.discount,
    objective: "cost",
    states: [...states, ...states.map((label) => `${label} (baseline)`)],
    actions: mdp.actions,
    initial: twice(mdp.initial, 1).map((share) => share / TWIN_SCALE),
    warnings: [],
    layout: {
      stateStart: shifted(layout.stateStart, layout.pairAction.length, 1),
      pairAction: shifted(layout.pairAction, 0),
      pairStart: shifted(layout.pairStart, layout.next.length, 1),
      next: shifted(layout.next, states.length),
      probability: mirrored(layout.probability, 1),
      pairCost: twice(layout.pairCost, -1),
      entryCost: layout.entryCost && mirrored(layout.entryCost, -1),
    },
    spareCosts: undefined,
    endCosts: mdp.endCosts && twice(mdp.endCosts, -1),
  };
}

/** The rows of a twin's kernel that belong to the first copy. */
export function firstCopy({ states }: Mdp, kernel: Kernel): Kernel {
  const end = kernel.state.findIndex((state) => state >= states.length);
  if (end < 0) return kernel;
  return Object.fromEntries(Object.entries(kernel).map(([key, column]) => [key, column.subarray(0, end)])) as Kernel;
}
