// What the files of a model checker hold, whichever tool wrote them, before a question is put to it.
import { LIMITS, tooLarge } from "../../model/read-transitions.js";
import { show } from "../../validation.js";
import type { TextFile } from "../text/file.js";
import type { Formula } from "./formula.js";
import { Rows } from "./rows.js";
import type { Scanner } from "./scanner.js";
import { Words } from "./words.js";

/** The model types that are not read, by their names in PRISM and Storm. */
const OTHER_TYPES: Readonly<Record<string, string>> = {
  CTMC: "a CTMC, which runs in continuous time",
  CTMDP: "a CTMDP, which runs in continuous time",
  MA: "a Markov automaton, which runs in continuous time",
  "MARKOV AUTOMATON": "a Markov automaton, which runs in continuous time",
  POMDP: "a POMDP, whose state is hidden",
  IPOMDP: "an interval POMDP, whose state is hidden",
  LTS: "an LTS, which has no probabilities",
};

export function otherType(scanner: Scanner, type: string): Error {
  const name = OTHER_TYPES[type.toUpperCase()] ?? `of the type ${show(type)}`;
  return scanner.error(`The model is ${name}. Only Markov chains (DTMC) and MDPs are read.`);
}

/** Whether a model type is a chain, as against an MDP. Any other is refused. */
export function isChainType(scanner: Scanner, type: string): boolean {
  if (!/^I?(DTMC|MDP)$/i.test(type)) throw otherType(scanner, type);
  return /DTMC/i.test(type);
}

/** The rewards that one file or section gives. */
export interface RewardPart {
  readonly file: TextFile;
  readonly rows: Rows;
  /** Why the part cannot be used. That matters only if a question asks for it. */
  refusal?: Error;
}

/** A step earns the sum of what the parts give its state, its choice and its transition. */
export interface RewardStructure {
  /** Empty if it has none. */
  readonly name: string;
  /** Counted from 1, as in `R{2}`. */
  readonly position: number;
  readonly parts: RewardPart[];
}

export class ExplicitModel {
  /** Whether each state has one choice by the type of the model. */
  chain = false;
  states = 0;
  readonly rows = new Rows();
  /** The names of choices. */
  readonly names = new Words();
  /** The states of each label. */
  readonly labels = new Map<string, number[]>();
  /** Each variable's value by state, with 1 and 0 for true and false. */
  readonly variables = new Map<string, Float64Array>();
  readonly rewards: RewardStructure[] = [];
  parameters: readonly string[] = [];
  readonly formulas: Formula[] = [];
  /** The label that the format itself makes the goal. */
  goal: string | undefined;

  constructor(readonly file: TextFile) {}

  setStates(scanner: Scanner, count: number): void {
    if (count === 0) throw scanner.error("The model has no states.", "invalid-model");
    if (count > LIMITS.states) throw scanner.error(tooLarge("states", count, LIMITS.states).message, "too-large");
    this.states = count;
  }

  /** The states of a label, to be added to. */
  label(name: string): number[] {
    const states = this.labels.get(name) ?? [];
    this.labels.set(name, states);
    return states;
  }

  /** A new part of the structure with this name or, without a name, at this position. */
  addRewards(file: TextFile, name: string, position: number): RewardPart {
    const part = { file, rows: new Rows() };
    const structure = this.rewards.find((known) =>
      name && known.name ? known.name === name : known.position === position,
    );
    if (structure) structure.parts.push(part);
    else this.rewards.push({ name, position, parts: [part] });
    return part;
  }
}

/** Reads the number of a choice within its state. */
export function readChoice(scanner: Scanner): number {
  const choice = scanner.integer("the number of a choice");
  if (choice < LIMITS.transitions) return choice;
  throw scanner.error(`The choice ${choice} is beyond any that a state can have.`, "too-large");
}

/** A count in a header that the body does not bear out is the sign of a file that was cut short. */
export function checkCount(file: TextFile, line: number, what: string, declared: number, found: number): void {
  if (declared === found) return;
  const hint = found < declared ? " Was it cut short?" : "";
  throw file.error(`The file declares ${declared} ${what}, but has ${found}.${hint}`, line);
}
