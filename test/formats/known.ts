// Models whose answers other libraries publish, in those libraries' layouts.
import { expect } from "vitest";

/** pymdptoolbox's default forest: wait or cut, in three ages. */
export const FOREST = {
  P: [
    [
      [0.1, 0.9, 0],
      [0.1, 0, 0.9],
      [0.1, 0, 0.9],
    ],
    [
      [1, 0, 0],
      [1, 0, 0],
      [1, 0, 0],
    ],
  ],
  R: [
    [0, 0],
    [0, 1],
    [4, 2],
  ],
  discount: 0.9,
};
export const FOREST_VALUES = [26.244, 29.484, 33.484];

/** Puterman's two-state example, as QuantEcon holds it. */
export const PUTERMAN = {
  R: [
    [5, 10],
    [-1, -Infinity],
  ],
  Q: [
    [
      [0.5, 0.5],
      [0, 1],
    ],
    [
      [0, 1],
      [0.5, 0.5],
    ],
  ],
  beta: 0.95,
};
export const PUTERMAN_PAIRS = {
  R: [5, 10, -1],
  Q: [
    [0.5, 0.5],
    [0, 1],
    [0, 1],
  ],
  beta: 0.95,
  s_indices: [0, 0, 1],
  a_indices: [0, 1, 0],
};
export const PUTERMAN_VALUES = [-8.571429, -20];

/** A corridor as Gymnasium would hold it. Two slips hit the same wall, and state 1 is a goal that loops. */
export const CORRIDOR = {
  P: {
    0: {
      0: [
        [1 / 3, 0, 0, false],
        [1 / 3, 0, 0, false],
        [1 / 3, 1, 1, true],
      ],
    },
    1: { 0: [[1, 1, 0, true]] },
  },
  discount: 0.9,
};
export const CORRIDOR_VALUES = [1 / 3 / (1 - 0.6), 0];

export const closeTo = (values) => values.map((value) => expect.closeTo(value, 4));
