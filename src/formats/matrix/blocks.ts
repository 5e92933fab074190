// Finds the labels of a file's square matrices, and cuts it into one block per action.
import { show, suggest } from "../../validation.js";
import { labelKey } from "../table/labels.js";
import { looksNumeric } from "../table/numbers.js";
import { meaningOf } from "../table/roles.js";
import type { TextFile } from "../text/file.js";
import type { GridRow } from "./grid.js";

/** A rough test of a row's sum, which only decides whether the file is a matrix at all. */
const NEAR = 0.05;

/** One action's matrix. */
export interface Block {
  /** What may name the action: a cell of each row, the line above, the corner. */
  readonly names: (string | undefined)[];
  readonly line: number;
  readonly columns: readonly string[];
  readonly rows: { readonly state: string; readonly cells: readonly string[]; readonly line: number }[];
}

interface Shape {
  readonly hasHeader: boolean;
  /** The cells before the numbers in a row: none, its state, or its state and action. */
  readonly lead: number;
  readonly size: number;
  /** Where among them the state is. */
  readonly stateAt: number;
}

const roughSum = (cells: readonly string[]): number =>
  cells.reduce((sum, cell) => {
    const [top, bottom = "1"] = cell.replace(",", ".").split("/");
    return sum + Number.parseFloat(top) / Number.parseFloat(bottom);
  }, 0);
const isDistribution = (cells: readonly string[]): boolean =>
  [1, 100].some((total) => Math.abs(roughSum(cells) / total - 1) < NEAR);

/** Whether a first row of numbers, such as 0,1,2, labels the columns. */
function countsUp(rows: readonly GridRow[]): boolean {
  const cells = rows[0].cells.map(labelKey);
  const rises = cells.every(
    (cell, index) => /^\d+$/.test(cell) && (index === 0 || Number(cell) > Number(cells[index - 1])),
  );
  if (!rises || !isDistribution(cells)) return rises;
  // 0,1 is also a distribution. Then the count of the rows decides.
  const parted = rows.findIndex((row, index) => index > 1 && row.parted);
  return (parted < 0 ? rows.length : parted) === cells.length + 1;
}

function findShape(rows: readonly GridRow[]): Shape {
  const [first, second = first] = rows.map(({ cells }) => cells);
  const roles = first.slice(0, 2).map((name) => meaningOf(name)?.role);
  const tail = first.slice(1);
  const isLabel = (cell: string): boolean =>
    !looksNumeric(cell) || tail.some((name) => labelKey(name) === labelKey(cell));
  // The corner and the first label of "from,a,b" have the names of roles too.
  const areKeys =
    roles.includes("state") && roles.includes("action") && !rows.some(({ cells }) => cells[0] === first[1]);
  if (areKeys) return { hasHeader: true, lead: 2, size: first.length - 2, stateAt: roles.indexOf("state") };
  const named = tail.some((cell) => !looksNumeric(cell));
  const shape = (hasHeader: boolean, lead: number, size: number): Shape => ({ hasHeader, lead, size, stateAt: 0 });
  // R's write.table gives the header no cell for the row labels.
  if (second.length === first.length + 1 && (isLabel(second[0]) || second[0] === first[0]))
    return shape(true, 1, first.length);
  const hasCorner =
    first[0] === "" || (!looksNumeric(first[0]) && isLabel(second[0]) && (named || looksNumeric(second[0])));
  if (hasCorner) return shape(true, 1, tail.length);
  if (named || countsUp(rows)) return shape(true, 0, first.length);
  const numbered = rows.length === tail.length && new Set(rows.map(({ cells }) => cells[0])).size === rows.length;
  return !looksNumeric(first[0]) || numbered ? shape(false, 1, tail.length) : shape(false, 0, first.length);
}

/** Whether the first rows of a file are those of a matrix, and not of a table with unknown names. */
export function isMatrix(rows: readonly GridRow[], isWhole: boolean, byLabels: boolean): boolean {
  if (rows.length < 2) return false;
  const { hasHeader, lead, size, stateAt } = findShape(rows);
  const body = rows.slice(Number(hasHeader)).map(({ cells }) => cells);
  const most = (test: (cells: string[]) => boolean): boolean => 2 * body.filter(test).length >= body.length;
  if (size < 2 || !most((cells) => cells.slice(lead).some(looksNumeric))) return false;
  if (hasHeader && lead > 0) {
    const columns = new Set(rows[0].cells.slice(-size).map(labelKey));
    const isRow = (cells: string[]): boolean => columns.has(labelKey(cells[stateAt]));
    if (most((cells) => isRow(cells) && (!byLabels || isDistribution(cells.slice(lead))))) return true;
  }
  if (byLabels || !most((cells) => cells.slice(lead).every(looksNumeric))) return false;
  const isUnnamed = rows[0].cells.slice(lead).every(looksNumeric);
  return (
    most((cells) => isDistribution(cells.slice(lead))) || (isUnnamed && lead === 0 && isWhole && body.length === size)
  );
}

function blockOf(shape: Shape, top: GridRow, columns: readonly string[], hasHeader: boolean): Block {
  const corner = hasHeader && top.cells.length > shape.size ? top.cells[0] : undefined;
  return { names: [top.title, corner], line: top.line, columns, rows: [] };
}

/** With a column of actions, the rows may come in any order. */
function blocksByColumn([header, ...rows]: readonly GridRow[], { stateAt }: Shape): Block[] {
  const blocks = new Map<string, Block>();
  for (const { cells, line } of rows.filter((row) => row.cells.join() !== header.cells.join())) {
    const action = cells[1 - stateAt];
    const block = blocks.get(action) ?? { names: [action], line, columns: header.cells.slice(2), rows: [] };
    block.rows.push({ state: cells[stateAt], cells: cells.slice(2), line });
    blocks.set(action, block);
  }
  return [...blocks.values()];
}

function blocksInTurn(file: TextFile, rows: readonly GridRow[], shape: Shape): Block[] {
  const { hasHeader, lead, size } = shape;
  const numbers = Array.from({ length: size }, (_, index) => String(index));
  const first = hasHeader
    ? rows[0].cells.slice(-size)
    : lead === 0
      ? numbers
      : rows.slice(0, size).map(({ cells }) => cells[0]);
  const labels = new Set(first.map(labelKey));
  const blocks = [blockOf(shape, rows[0], first, hasHeader)];
  let seen = new Set<string>();
  for (const row of rows.slice(Number(hasHeader))) {
    let block = blocks[blocks.length - 1];
    const { cells, line } = row;
    const isFull = block.rows.length === size;
    const names = cells.slice(-size);
    const repeats =
      hasHeader &&
      names.length === size &&
      names.every((name) => labels.has(labelKey(name))) &&
      new Set(names).size === size;
    const isHeader =
      repeats &&
      (!names.every(looksNumeric) || (lead === 0 ? isFull : cells.length === size || !labels.has(labelKey(cells[0]))));
    const stranger = names.find((name) => !labels.has(labelKey(name)));
    if (hasHeader && stranger !== undefined && row.parted && !names.some(looksNumeric))
      throw file.error(`This matrix has a column ${show(stranger)}, which the first lacks.`, line, "invalid-model");
    const again = lead === 0 ? isFull : seen.has(labelKey(cells[0]));
    if (again && !isHeader && !row.parted) {
      const fault =
        lead === 0 ? `The matrix has ${size} columns, but more rows` : `State ${show(cells[0])} has a row already`;
      throw file.error(
        `${fault}. If another action starts here, put an empty line or its name above.`,
        line,
        "invalid-model",
      );
    }
    if (isHeader || again) {
      block = blockOf(shape, row, isHeader ? names : block.columns, isHeader);
      blocks.push(block);
      seen = new Set();
      if (isHeader) continue;
    } else if (row.title !== undefined && block.rows.length > 0) {
      file.warn(`The line ${show(row.title)}, above this one, is ignored. This row belongs to the same matrix.`, line);
    }
    if (block.rows.length === 0) block.names[0] = row.title ?? block.names[0];
    const state = lead === 0 ? block.columns[block.rows.length] : cells[0];
    seen.add(labelKey(state));
    block.rows.push({ state, cells: cells.slice(lead), line });
  }
  return blocks;
}

function checkBlock(file: TextFile, { columns, rows, line: top }: Block, shape: Shape): void {
  const refuse = (message: string, line: number): Error => file.error(message, line, "invalid-model");
  const labels = new Set<string>();
  for (const label of columns) {
    if (label === "") throw refuse("A column of the matrix has no label.", top);
    if (labels.has(labelKey(label))) throw refuse(`The matrix has two columns for ${show(label)}.`, top);
    labels.add(labelKey(label));
  }
  const seen = new Set<string>();
  for (const { state, cells, line } of rows) {
    if (cells.length > shape.size)
      throw refuse(`The row has ${cells.length} numbers, but the matrix has ${shape.size} columns.`, line);
    if (!labels.has(labelKey(state)))
      throw refuse(`The matrix has a row for ${show(state)}, but no column. ${suggest(state, columns)}`, line);
    if (seen.has(labelKey(state))) throw refuse(`State ${show(state)} has a row already.`, line);
    seen.add(labelKey(state));
  }
  if (rows.length === 0 || (rows.length < shape.size && (shape.lead === 0 || !shape.hasHeader)))
    throw refuse(
      `The matrix has ${shape.size} columns, but ${rows.length} rows. Add the others, or label both rows and columns.`,
      top,
    );
}

export function findBlocks(file: TextFile, rows: readonly GridRow[]): Block[] {
  if (rows.length === 0) throw file.error("The rows of numbers do not make a square matrix.");
  const shape = findShape(rows);
  const blocks = shape.lead === 2 ? blocksByColumn(rows, shape) : blocksInTurn(file, rows, shape);
  for (const block of blocks) checkBlock(file, block, shape);
  return blocks;
}
