// A question in PRISM's syntax, such as Pmaxmin=? [ !"bad" U<=20 "goal" ].
import { Checker, show } from "../../validation.js";
import { type Condition, parseCondition } from "./condition.js";
import { Tokens } from "./tokens.js";

const check = new Checker("invalid-option");

export type Direction = "min" | "max";

export interface Property {
  readonly measure: "chance" | "reward";
  /** The reward structure, by name or by position from 1. */
  readonly structure?: string | number;
  /** The policy's and then nature's, as far as they are given. */
  readonly directions: readonly Direction[];
  readonly goal?: Condition;
  /** What must hold until the goal. */
  readonly safe?: Condition;
  readonly horizon?: number;
}

const SUPPORTED = "The operators are P with F or U, and R with F or C";

/** What PRISM and Storm have beyond these. */
const OTHER_OPERATORS: Readonly<Record<string, string>> = {
  S: "the long-run operator S",
  LRA: "the long-run operator LRA",
  T: "the time operator T",
  E: "the path quantifier E",
  A: "the path quantifier A",
  X: "the next operator X",
  W: "the weak until W",
  R: "the release operator R",
  I: "the instantaneous reward I",
  G: "the operator G (the chance of always A is 1 less that of F !A)",
  multi: "several objectives (multi)",
  filter: "a filter",
  quantile: "a quantile",
};

function refuseOther(tokens: Tokens, name = tokens.peek()): void {
  if (Object.hasOwn(OTHER_OPERATORS, name))
    throw tokens.refuse(`has ${OTHER_OPERATORS[name]}, which is not supported. ${SUPPORTED}`);
}

/** `<=k` allows k steps, and `<k` one fewer. */
function parseHorizon(tokens: Tokens): number | undefined {
  if (tokens.take(">=", ">", "=", "[", "^", "{"))
    throw tokens.refuse("has a bound that is not supported. Steps are bounded by <=k or <k");
  const relation = tokens.take("<=", "<");
  if (!relation) return undefined;
  const steps = tokens.match(/^\d{1,9}$/);
  if (steps === undefined) throw tokens.expected("a whole number of steps");
  if (relation === "<" && Number(steps) === 0) throw tokens.refuse("allows fewer than 0 steps");
  return Number(steps) - (relation === "<" ? 1 : 0);
}

function parseStructure(tokens: Tokens): string | number {
  const name = tokens.match(/^(".*"$|[\p{L}_]|\d+$)/u);
  if (name === undefined) throw tokens.expected("the name of a reward structure");
  tokens.require("}");
  return /^\d/.test(name) ? Number(name) : name.replaceAll('"', "");
}

function parsePath(tokens: Tokens, measure: Property["measure"]): Pick<Property, "goal" | "safe" | "horizon"> {
  refuseOther(tokens);
  if (tokens.take("C")) {
    if (measure === "chance") throw tokens.refuse("has C, which adds up rewards, so it needs R in place of P");
    return { horizon: parseHorizon(tokens) };
  }
  const safe = tokens.take("F") ? undefined : parseCondition(tokens);
  if (safe) {
    refuseOther(tokens);
    if (!tokens.take("U")) throw tokens.expected("U, or else F at the start,");
  }
  const horizon = parseHorizon(tokens);
  if (measure === "reward" && (safe || horizon !== undefined)) {
    throw tokens.refuse("is not supported: a reward runs until a goal (F) or for some steps (C<=k)");
  }
  refuseOther(tokens);
  return { safe, horizon, goal: parseCondition(tokens) };
}

export function parseProperty(text: unknown): Property {
  if (typeof text !== "string") throw check.error(`The property must be text, but it is ${show(text)}.`);
  // Word processors curl the quotes, and a file of properties may give each a name.
  const plain = text.replace(/[“”]/g, '"').replace(/^\s*"[^"]*"\s*:/, "");
  const tokens = new Tokens(plain, (problem) => check.error(`The property ${problem}.`));
  const operator = tokens.match(/^[PR](min|max)*$/);
  if (operator === undefined) {
    refuseOther(tokens, tokens.peek().replace(/(min|max)+$/, ""));
    throw tokens.expected('P or R, as in Pmax=? [ F "goal" ],');
  }
  const measure = operator[0] === "P" ? "chance" : "reward";
  const structure = operator === "R" && tokens.take("{") ? parseStructure(tokens) : undefined;
  const directions = ((operator + (tokens.match(/^(min|max)+$/) ?? "")).match(/min|max/g) ?? []) as Direction[];
  if (directions.length > 2) throw tokens.refuse("has more than two of min and max: the policy's, and then nature's");
  if (tokens.take("<", "<=", ">", ">="))
    throw tokens.refuse("has a threshold, which is not supported. Ask with =? and compare the bounds");
  for (const token of "=?[") tokens.require(token);
  const path = parsePath(tokens, measure);
  refuseOther(tokens);
  tokens.require("]");
  tokens.take(";");
  tokens.finish();
  return { measure, structure, directions, ...path };
}
