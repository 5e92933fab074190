// The values of a parametric model's parameters in a result, read back from its kernel.
import { findPair, lowerBound } from "../model/lookup.js";
import type { Kernel, Mdp } from "../model/types.js";
import type { Uncertainty } from "../sets/types.js";
import type { Result } from "../solvers/types.js";

/** A direction's parameter: its name, and its value where the set's own is 0. */
export interface NamedParameter {
  readonly name: string;
  readonly center: number;
}

type Direction = Record<"state" | "action" | "next" | "weight", readonly number[]>;

function chanceIn(kernel: Kernel, state: number, action: number, next: number): number {
  let chance = 0;
  for (let row = lowerBound(kernel.state, 0, kernel.state.length, state); kernel.state[row] === state; row++) {
    if (kernel.action[row] === action && kernel.next[row] === next) chance += kernel.probability[row];
  }
  return chance;
}

function nominalChance({ layout }: Mdp, pair: number, next: number): number {
  let chance = 0;
  for (let entry = layout.pairStart[pair]; entry < layout.pairStart[pair + 1]; entry++) {
    if (layout.next[entry] === next) chance += layout.probability[entry];
  }
  return chance;
}

/**
 * Where all states share the parameters, each that moves some transition alone is known from that transition. The
 * directions must be columns of indices, as the reader of parametric models makes them.
 */
export function parameterValues(
  mdp: Mdp,
  set: Uncertainty | undefined,
  named: readonly NamedParameter[] | undefined,
  result: Result,
): Record<string, number> | undefined {
  if (!named || set?.kind !== "affine" || (set.scope ?? "model") !== "model") return undefined;
  const directions = set.directions as readonly Direction[];
  const keyOf = ({ state, action, next }: Direction, row: number): string =>
    `${state[row]} ${action[row]} ${next[row]}`;
  const movers = new Map<string, number>();
  for (const direction of directions) {
    for (const row of direction.state.keys())
      movers.set(keyOf(direction, row), (movers.get(keyOf(direction, row)) ?? 0) + 1);
  }
  const values = directions.flatMap((direction, index): [string, number][] => {
    const { state, action, next, weight } = direction;
    const pairOf = (row: number): number => findPair(mdp.layout, state[row], action[row]);
    const row = state.findIndex((_, at) => movers.get(keyOf(direction, at)) === 1 && pairOf(at) >= 0);
    if (row < 0) return [];
    const shift =
      chanceIn(result.kernel, state[row], action[row], next[row]) - nominalChance(mdp, pairOf(row), next[row]);
    return [[named[index].name, named[index].center + shift / weight[row]]];
  });
  return values.length > 0 ? Object.fromEntries(values) : undefined;
}
