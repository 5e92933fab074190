// What each transition of a model checker's file earns under one of its reward structures.
import { Checker, show, suggest } from "../../validation.js";
import type { ExplicitModel, RewardPart, RewardStructure } from "./explicit-model.js";
import { NONE } from "./rows.js";

const check = new Checker("invalid-option");

/** By name or position. Without either it is the first, as in PRISM. */
export function chooseStructure(
  { rewards, file }: ExplicitModel,
  wanted: string | number | undefined,
): RewardStructure {
  if (rewards.length === 0)
    throw file.error(
      "The model has no rewards. Ask for a chance, with --goal or a property with P.",
      undefined,
      "invalid-model",
    );
  const [first, second] = [...rewards].sort((left, right) => left.position - right.position);
  if (wanted === undefined && second) {
    file.warn(
      `The model has ${rewards.length} reward structures, and the first was used${first.name && `, ${show(first.name)}`}. For solve and evaluate, choose one in the property, as in R{"name"} or R{2}.`,
    );
  }
  const found =
    wanted === undefined ? first : rewards.find(({ name, position }) => name === wanted || position === wanted);
  if (found) return found;
  const names = rewards.map(({ name }) => name).filter(Boolean);
  const advice =
    typeof wanted === "string" && names.length > 0
      ? suggest(wanted, names)
      : `Use R{${rewards.map(({ position }) => position).join("} or R{")}}.`;
  throw check.error(`The model has no reward structure ${show(wanted)}. ${advice}`);
}

function checkPart({ file, rows, refusal }: RewardPart, states: number): void {
  if (refusal) throw refusal;
  rows.sort(states);
  const { state, choice, next, lower, upper, line } = rows;
  for (let row = 0; row < rows.count; row++) {
    if (lower[row] !== upper[row])
      throw file.error("The reward is an interval. Only fixed rewards are read.", line[row]);
    if (row > 0 && rows.compare(row - 1, state[row], choice[row], next[row]) === 0) {
      throw file.error(`This reward was given already, on line ${line[row - 1]}.`, line[row]);
    }
  }
}

/** By row of the model, which it sorts. `stuck` states, which have no row, gain a loop if they earn something there. */
export function rewardsByRow(model: ExplicitModel, { parts }: RewardStructure, stuck: readonly number[]): Float64Array {
  const { rows, states } = model;
  const byState = new Float64Array(states);
  for (const part of parts) {
    checkPart(part, states);
    const { count, state, choice, lower } = part.rows;
    for (let row = 0; row < count; row++) if (choice[row] === NONE) byState[state[row]] += lower[row];
  }
  for (const state of stuck) if (byState[state] !== 0) rows.add({ line: 0, lower: 1, upper: 1 }, state, 0, state);
  rows.sort(states);
  const amounts = new Float64Array(rows.count);
  for (let row = 0; row < rows.count; row++) amounts[row] = byState[rows.state[row]];

  for (const { file, rows: given } of parts) {
    let row = 0;
    for (let index = 0; index < given.count; index++) {
      const state = given.state[index];
      const choice = given.choice[index];
      const next = given.next[index];
      if (choice === NONE) continue;
      // Mostly a reward is for the rows after those of the last.
      const follows =
        row > 0 &&
        row < rows.count &&
        rows.compare(row - 1, state, choice, next) < 0 &&
        rows.compare(row, state, choice, next) >= 0;
      if (!follows) row = rows.search(state, choice, next);
      const first = row;
      while (row < rows.count && rows.compare(row, state, choice, next === NONE ? rows.next[row] : next) === 0) {
        amounts[row++] += given.lower[index];
      }
      if (row === first) throw file.error("The model has no such transition.", given.line[index], "invalid-model");
    }
  }
  return amounts;
}
