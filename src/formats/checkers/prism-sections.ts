// The sections of PRISM's explicit files. Each function reads a section's first line, and returns the reader of the rest.
import { show } from "../../validation.js";
import { code } from "../text/ascii.js";
import { type ExplicitModel, otherType, type RewardPart, readChoice } from "./explicit-model.js";
import { NONE } from "./rows.js";
import type { Scanner } from "./scanner.js";

const [COLON, COMMA, DASH, OPEN, CLOSE] = [...":,-()"].map(code);

export interface Section {
  read(): void;
  /** What the first line declared and what was found, with that line's number. */
  counts?(): ReadonlyArray<readonly [what: string, declared: number, found: number]>;
  readonly line?: number;
}

function readCounts(scanner: Scanner): number[] {
  const counts: number[] = [];
  while (!scanner.ended) counts.push(scanner.integer('counts on the first line, such as "6 10 16"'));
  return counts;
}

function addTransition(model: ExplicitModel, scanner: Scanner, state: number, choice: number, next: number): void {
  // In a chain, the names belong to the transitions, and there is nothing to choose.
  const name = scanner.ended ? NONE : model.names.read(scanner);
  model.rows.add(scanner, state, choice, next, model.chain ? NONE : name);
}

/** Reads one line or more of `state [choice] next probability [action]`, which is Storm's form too. */
export function readTransitions(model: ExplicitModel, scanner: Scanner, states: number): void {
  const fields = model.chain ? 2 : 3;
  const takePlain = (): boolean => {
    const state = scanner.field(0);
    const next = scanner.field(fields - 1);
    if (state >= states || next >= states) return false;
    addTransition(model, scanner, state, model.chain ? 0 : scanner.field(1), next);
    return true;
  };
  if (scanner.takePlainLines({ fields, mayHaveWord: true }, takePlain)) return;
  const state = scanner.state(states);
  const choice = model.chain ? 0 : readChoice(scanner);
  const next = scanner.state(states);
  scanner.value("a probability, such as 0.5, 1/2 or [0.4,0.6]");
  addTransition(model, scanner, state, choice, next);
}

/** `chain` is what the heading says, if there is one. */
export function transitionSection(model: ExplicitModel, scanner: Scanner, chain: boolean | undefined): Section {
  const counts = readCounts(scanner);
  if (counts.length === 4) throw otherType(scanner, "POMDP");
  model.chain = chain ?? counts.length === 2;
  if (counts.length !== (model.chain ? 2 : 3)) {
    throw scanner.error(
      `The first line must count the states${model.chain ? "" : ", the choices"} and the transitions.`,
    );
  }
  model.setStates(scanner, counts[0]);
  const { rows, states } = model;
  const transitions = counts[counts.length - 1];
  rows.reserve(transitions);
  return {
    line: scanner.line,
    counts: () => [["transitions", transitions, rows.count]],
    read: () => {
      if (rows.count === 0 && /^\d+\s+\S+:\d/.test(scanner.text(scanner.at, scanner.find()))) {
        throw scanner.error('The file is in PRISM\'s row form. Export it without the option "rows".');
      }
      if (scanner.next === DASH) {
        // "- - 3 -" makes state 3 an initial one.
        while (scanner.take(DASH));
        model.label("init").push(scanner.state(states));
        while (scanner.take(DASH));
      } else readTransitions(model, scanner, states);
    },
  };
}

/** `0="init" 1="goal"`, then `state: label label`. */
export function labelSection(model: ExplicitModel, scanner: Scanner): Section {
  const text = scanner.rest();
  const declaration = /(\d+)\s*=\s*"([^"]*)"\s*/g;
  if (text.replace(declaration, "") !== "")
    throw scanner.error(`Expected labels such as 0="init" 1="goal", but found ${show(text)}.`);
  const lists = new Map([...text.matchAll(declaration)].map(([, index, name]) => [Number(index), model.label(name)]));
  return {
    read: () => {
      const state = scanner.state(model.states);
      if (!scanner.take(COLON)) throw scanner.expected('":"');
      while (!scanner.ended) {
        const index = scanner.integer("the number of a label");
        const list = lists.get(index);
        if (!list) throw scanner.error(`The label ${index} is not among those on the first line.`);
        list.push(state);
      }
    },
  };
}

/** `(x,y)`, then `state:(1,true)`. */
export function variableSection(model: ExplicitModel, scanner: Scanner): Section {
  const text = scanner.rest();
  if (!/^\(.*\)$/.test(text)) throw scanner.error(`Expected variables such as (x,y), but found ${show(text)}.`);
  const columns = text
    .slice(1, -1)
    .split(",")
    .map((name) => {
      const column = new Float64Array(model.states);
      model.variables.set(name.trim(), column);
      return column;
    });
  const seen = new Uint8Array(model.states);
  return {
    line: scanner.line,
    counts: () => [["states in its model", model.states, seen.reduce((sum, flag) => sum + flag, 0)]],
    read: () => {
      const state = scanner.state(model.states);
      seen[state] = 1;
      if (!scanner.take(COLON) || !scanner.take(OPEN)) throw scanner.expected('":("');
      for (let index = 0; index < columns.length; index++) {
        const closer = index + 1 < columns.length ? COMMA : CLOSE;
        const end = scanner.find(closer);
        const cell = scanner.text(scanner.at, end).trim();
        const value = cell === "true" ? 1 : cell === "false" ? 0 : Number(cell || Number.NaN);
        if (Number.isNaN(value) || scanner.bytes[end] !== closer)
          throw scanner.expected(`${columns.length} values in brackets`);
        columns[index][state] = value;
        scanner.moveTo(end + 1);
      }
    },
  };
}

/** Reads `state reward`, or `state [choice] next reward`. Storm's form is the same. */
export function readReward(model: ExplicitModel, scanner: Scanner, { rows }: RewardPart, byTransition: boolean): void {
  const state = scanner.state(model.states);
  const choice = !byTransition ? NONE : model.chain ? 0 : readChoice(scanner);
  const next = byTransition ? scanner.state(model.states) : NONE;
  scanner.value("a reward");
  rows.add(scanner, state, choice, next);
}

export function rewardSection(
  model: ExplicitModel,
  scanner: Scanner,
  part: RewardPart,
  byTransition: boolean,
): Section {
  const counts = readCounts(scanner);
  if (counts.length < 2 || counts.length > 3)
    throw scanner.error("The first line must count the states and the rewards.");
  if (counts[0] !== model.states)
    throw scanner.error(`The rewards are for ${counts[0]} states, but the model has ${model.states}.`);
  const declared = counts[counts.length - 1];
  part.rows.reserve(declared);
  return {
    line: scanner.line,
    counts: () => [["rewards", declared, part.rows.count]],
    read: () => {
      readReward(model, scanner, part, byTransition);
      // The action's name may follow, as in a .tra file.
      if (byTransition && !scanner.atDigit) scanner.moveTo(scanner.wordEnd());
    },
  };
}
