// A model as square matrices: a row for each state, a column for each next state, and a block or sheet for each action.

import { createMdp } from "../../model/create.js";
import { normalize, sumOf } from "../../model/distribution.js";
import { nameSome } from "../../model/lookup.js";
import { LIMITS } from "../../model/read-transitions.js";
import { Checker, show } from "../../validation.js";
import { AmountLookup } from "../amounts/lookup.js";
import type { Question } from "../question.js";
import { Column } from "../table/column.js";
import { CHAIN_ACTION, labelKey, NewLabels } from "../table/labels.js";
import { fromPercent, NumberReader } from "../table/numbers.js";
import type { TextFile } from "../text/file.js";
import type { Amounts, Problem } from "../types.js";
import { type Block, findBlocks, isMatrix } from "./blocks.js";
import { type Grid, openGrid } from "./grid.js";

const check = new Checker("invalid-model");

/** A sum is taken to be meant as 1, or as 100, within this share. */
const NEAR = 0.05;

/** A file, or a sheet, that holds matrices. */
export interface MatrixFile {
  readonly file: TextFile;
  readonly grid: Grid;
}

/** With `byLabels`, only labels that the rows and columns share make it one. */
export function asMatrix(file: TextFile, byLabels: boolean): MatrixFile | undefined {
  const grid = openGrid(file);
  return grid && ((grid.isWide && !byLabels) || isMatrix(grid.first, file.isShort, byLabels))
    ? { file, grid }
    : undefined;
}

function readCells(file: TextFile, { columns, rows }: Block): Float64Array[] {
  const numbers = new NumberReader(file, () => []);
  return rows.map(({ cells, line }) =>
    Float64Array.from(columns, (label, column) => {
      const cell = cells[column] ?? "";
      const value = cell === "0" ? 0 : cell === "" ? Number.NaN : numbers.read(cell, line, true);
      if (value >= 0) return value;
      const fault =
        cell === "" ? "is empty. An empty cell is never read as 0" : `is ${show(cell)}, which is no probability`;
      throw file.error(`The cell in column ${show(label)} ${fault}.`, line, "invalid-model");
    }),
  );
}

/** Why the rows of a block may not sum to 1. */
function likelyCause(values: readonly Float64Array[]): string {
  const columnSums = values[0].map((_, column) => values.reduce((sum, row) => sum + row[column], 0));
  if (columnSums.every((sum) => Math.abs(sum - 1) < NEAR / 10))
    return " The columns do. Transpose the matrix, so that each row is the state that is left.";
  const areCounts = values.every((row) => row.every(Number.isInteger));
  return areCounts ? " If these are counts, list them as state, next_state and count, and give that as --log." : "";
}

/** The rows of a block as distributions. A row of zeros stays one. */
function readDistributions(file: TextFile, block: Block): Float64Array[] {
  let values = readCells(file, block);
  const sums = values.map(sumOf).filter((sum) => sum > 0);
  if (2 * sums.filter((sum) => Math.abs(sum / 100 - 1) < NEAR).length > sums.length)
    values = values.map((row) => row.map((value) => (value === 0 ? 0 : fromPercent(value))));
  if (/^(to|next)\b.*[\\/].*(from|current)\b/i.test(block.names[1] ?? ""))
    throw file.error("Each row must be the state that is left. Transpose the matrix.", block.line, "invalid-model");
  values.forEach((row, index) => {
    const { state, line } = block.rows[index];
    if (sumOf(row) === 0) return;
    try {
      normalize(check, row.slice(), 0, row.length, () => `The probabilities in the row of ${show(state)}`);
    } catch (error) {
      throw file.error((error as Error).message + likelyCause(values), line, "invalid-model");
    }
  });
  return values;
}

/** The first kind of name that tells all blocks apart, or else their numbers. */
function nameActions(blocks: readonly (Block & { readonly file: TextFile })[]): string[] {
  const [only] = blocks;
  if (blocks.length === 1) return [only.names.length === 1 ? (only.names[0] as string) : CHAIN_ACTION];
  const kinds = [blocks.map(({ file }) => file.sheet), ...[0, 1].map((kind) => blocks.map(({ names }) => names[kind]))];
  const distinct = kinds.find((names) => names.every(Boolean) && new Set(names).size === names.length);
  return (distinct as string[] | undefined) ?? blocks.map((_, index) => String(index));
}

/** `whole` is the file, or the workbook whose sheets are `parts`. */
export async function readMatrices(
  whole: TextFile,
  parts: readonly MatrixFile[],
  amounts: Amounts | undefined,
  question: Question,
  discount: () => number,
): Promise<Problem> {
  const blocks: (Block & { readonly file: TextFile })[] = [];
  for (const { file, grid } of parts) {
    for (const block of findBlocks(file, await grid.all())) blocks.push({ ...block, file });
  }
  const actions = nameActions(blocks);
  const labels = new NewLabels(whole, "state", LIMITS.states);
  const [from, taken, to] = [0, 1, 2].map(() => new Column(Int32Array));
  const probability = new Column(Float64Array);
  const left = new Set<number>();
  blocks.forEach((block, action) => {
    const targets = block.columns.map((label) => labels.index(label, block.line));
    const byKey = new Map(block.columns.map((label, column) => [labelKey(label), targets[column]]));
    readDistributions(block.file, block).forEach((row, index) => {
      const state = byKey.get(labelKey(block.rows[index].state)) as number;
      row.forEach((value, column) => {
        if (value === 0) return;
        left.add(state);
        from.push(state);
        taken.push(action);
        to.push(targets[column]);
        probability.push(value);
      });
    });
  });
  if (!amounts && !question.mayAskChance)
    throw whole.error(
      "A matrix holds no costs or rewards. Give them as --costs FILE or --rewards FILE.",
      undefined,
      "invalid-model",
    );
  const { labels: states, final } = labels.finish();
  const moving = new Set([...left].map((state) => final[state]));
  const terminal = states.filter((_, state) => !moving.has(state));
  if (terminal.length > 0)
    whole.warn(`A state with no row, or only zeros, is terminal, with value 0: ${nameSome(terminal)}.`);
  if (blocks.length > 1)
    whole.warn(`Each of the ${blocks.length} matrices was read as an action: ${nameSome(actions)}.`);
  const keys = { state: from.finish(final), action: taken.finish(), next: to.finish(final) };
  const priced = amounts && { [amounts.objective]: new AmountLookup(amounts, { states, actions }, whole).attach(keys) };
  const transitions = { ...keys, probability: probability.finish(), ...priced };
  const rate = discount();
  return { mdp: whole.blame(() => createMdp(question.applyTo({ discount: rate, states, actions, transitions }))) };
}
