// A walker on a square that may slip. Cells are numbered row by row from the top left.
import type { Kernel } from "../model/types.js";
import { blankColumns } from "./columns.js";

/** Opposite ways differ in the last bit of their index. */
export const WAYS: readonly string[] = ["up", "down", "left", "right"];

/**
 * A step goes the way that it aims with probability 0.7, and each other way with 0.1. It stays put at a wall, and
 * unless `slipsBack` also in place of going backward.
 */
export function gridMoves(size: number, slipsBack: boolean): Kernel {
  const cells = size * size;
  // An action has at most four entries.
  const { state, action, next, probability } = blankColumns(WAYS.length * 4 * cells);
  let entry = 0;
  for (let cell = 0; cell < cells; cell++) {
    const column = cell % size;
    const neighbours = [
      cell >= size ? cell - size : cell,
      cell + size < cells ? cell + size : cell,
      column > 0 ? cell - 1 : cell,
      column < size - 1 ? cell + 1 : cell,
    ];
    for (let aim = 0; aim < WAYS.length; aim++) {
      const reached = slipsBack ? neighbours : neighbours.with(aim ^ 1, cell);
      for (const target of [...new Set(reached)].sort((left, right) => left - right)) {
        const tenths = reached.reduce((sum, end, way) => sum + (end !== target ? 0 : way === aim ? 7 : 1), 0);
        state[entry] = cell;
        action[entry] = aim;
        next[entry] = target;
        probability[entry++] = tenths / 10;
      }
    }
  }
  return {
    state: state.slice(0, entry),
    action: action.slice(0, entry),
    next: next.slice(0, entry),
    probability: probability.slice(0, entry),
  };
}
