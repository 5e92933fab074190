import { expect } from "vitest";
import { RobustMdpError } from "../../src/errors.js";
import { readLog, readProblem } from "../../src/formats/index.js";
import { createMdp } from "../../src/model/create.js";

export const HEADER = ["state", "action", "next_state", "probability", "cost"];

export const ROWS = [
  ["good", "wait", "good", "0.75", "1200.5"],
  ["good", "wait", "usé", "0.25", "-2"],
  ["usé", "wait", "usé", "1", "5"],
  ["usé", "repair", "good", "1", "10"],
];

export const csv = (rows, delimiter = ",", end = "\n") => rows.map((row) => row.join(delimiter) + end).join("");

export const CLEAN = csv([HEADER, ...ROWS]);

/** The model of CLEAN, built without a reader. */
export const MACHINE = createMdp({
  discount: 0.9,
  transitions: ROWS.map(([state, action, next, probability, cost]) => ({
    state,
    action,
    next,
    probability: Number(probability),
    cost: Number(cost),
  })),
});

/** Runs a reader with a file name, and collects its warnings. */
export async function withWarnings(read, options = {}) {
  const warnings = [];
  const value = await read({ name: "data.csv", onWarning: (message) => warnings.push(message), ...options });
  return { value, warnings };
}

export async function load(source, options = {}) {
  const { value, warnings } = await withWarnings((all) => readProblem(source, all), { discount: 0.9, ...options });
  return { ...value, warnings };
}

/** Each distinct transition of a log as "state action next × weight". */
export const tallies = ({ state, action, next, weight }) =>
  state.map((from, row) => `${from} ${action[row]} ${next[row]} ×${weight[row]}`);

/** A log with its warnings, and its tallies in alphabetical order. */
export async function loadLog(source, options) {
  const { value, warnings } = await withWarnings((all) => readLog(source, all), options);
  return { log: value, steps: tallies(value).sort(), warnings };
}

/** The error of a call that must fail with one of ours, as `code: message`. */
export async function failure(call) {
  const error = await Promise.resolve()
    .then(() => (typeof call === "function" ? call() : call))
    .then(
      () => undefined,
      (thrown) => thrown,
    );
  expect(error).toBeInstanceOf(RobustMdpError);
  return `${error.code}: ${error.message}`;
}

export async function* inChunks(bytes, size) {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}
