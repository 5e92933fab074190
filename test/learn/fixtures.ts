import { readFileSync } from "node:fs";
import { referenceFile } from "../support/reference.js";

/** The simulated log that goes with the reference cases of machine replacement. */
export const machineLog = readFileSync(referenceFile("machine-log.csv"), "utf8")
  .trim()
  .split(/\r?\n/)
  .slice(1)
  .map((line) => line.split(","))
  .map(([state, action, next, cost]) => ({ state, action, next, cost: Number(cost) }));

/** A bet costs 1 each time it is lost. From "win" the player may also stop; "lose" can only bet again. */
export const betting = {
  discount: 0.5,
  states: ["win", "lose", "out"],
  actions: ["bet", "stop"],
  transitions: [
    [
      [0.5, 0.5, 0],
      [0, 0, 1],
    ],
    [[0.5, 0.5, 0], null],
    [],
  ],
  costs: [0, 1, 0],
  initial: [1, 0, 0],
};

export const seen = (state, next, weight = 1) => ({ state, action: "bet", next, weight });

/** Columns as a map from "state,action,next" to `field`. */
export const byKey = (columns, field) =>
  new Map(
    Array.from(columns.state, (state, row) => [
      `${state},${columns.action[row]},${columns.next[row]}`,
      columns[field][row],
    ]),
  );

/** 2·(ℓ(estimate) − ℓ(kernel)), or its second-order expansion, from the statistics of a set alone. */
export function deviance({ counts, estimate, shape }, kernel) {
  const [best, other] = [estimate, kernel].map((columns) => byKey(columns, "probability"));
  let sum = 0;
  for (const [key, count] of byKey(counts, "weight")) {
    const ratio = other.get(key) / best.get(key);
    sum += count * (shape === "ellipsoid" ? (ratio - 1) ** 2 : -2 * Math.log(ratio));
  }
  return sum;
}
