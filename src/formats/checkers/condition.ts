// The conditions on states within a property: labels and comparisons of variables, joined by !, & and |.
import { Checker, show, suggest } from "../../validation.js";
import type { Tokens } from "./tokens.js";

const check = new Checker("invalid-option");

const RELATIONS = {
  "=": (left: number, right: number): boolean => left === right,
  "!=": (left: number, right: number): boolean => left !== right,
  "<": (left: number, right: number): boolean => left < right,
  "<=": (left: number, right: number): boolean => left <= right,
  ">": (left: number, right: number): boolean => left > right,
  ">=": (left: number, right: number): boolean => left >= right,
};

export type Condition =
  | { readonly kind: "all" | "any"; readonly parts: readonly Condition[] }
  | { readonly kind: "not"; readonly part: Condition }
  | { readonly kind: "label"; readonly name: string }
  /** A word alone is a variable that is true, or a label whose quotes the shell took. */
  | { readonly kind: "word"; readonly name: string }
  | {
      readonly kind: "comparison";
      readonly name: string;
      readonly relation: keyof typeof RELATIONS;
      readonly value: number;
    };

function parseAtom(tokens: Tokens): Condition {
  if (tokens.take("!")) return { kind: "not", part: tokens.nested(() => parseAtom(tokens)) };
  if (tokens.take("(")) {
    const inner = tokens.nested(() => parseCondition(tokens));
    tokens.require(")");
    return inner;
  }
  const label = tokens.match(/^".*"$/s);
  if (label !== undefined) return { kind: "label", name: label.slice(1, -1) };
  const truth = tokens.take("true", "false");
  if (truth) return { kind: truth === "true" ? "all" : "any", parts: [] };
  if (/^([FGXU]|[PR](min|max)*)$/.test(tokens.peek()))
    throw tokens.refuse(`has ${tokens.peek()} within a condition. Nested operators are not supported`);
  const name = tokens.match(/^[\p{L}_]/u);
  if (name === undefined) throw tokens.expected('a label, such as "goal",');
  const relation = tokens.take(...Object.keys(RELATIONS)) as keyof typeof RELATIONS | undefined;
  if (!relation) return { kind: "word", name };
  const sign = tokens.take("-") ? -1 : 1;
  const size = tokens.take("true") ? 1 : tokens.take("false") ? 0 : tokens.number();
  if (size === undefined) throw tokens.expected("a number");
  return { kind: "comparison", name, relation, value: sign * size };
}

function parseList(kind: "all" | "any", tokens: Tokens, parse: () => Condition): Condition {
  const parts = [parse()];
  while (kind === "all" ? tokens.take("&", "&&") : tokens.take("|", "||")) parts.push(parse());
  return parts.length === 1 ? parts[0] : { kind, parts };
}

export function parseCondition(tokens: Tokens): Condition {
  return parseList("any", tokens, () => parseList("all", tokens, () => parseAtom(tokens)));
}

export function needsVariables(condition: Condition | undefined): boolean {
  if (!condition || condition.kind === "label") return false;
  if (condition.kind === "not") return needsVariables(condition.part);
  return "parts" in condition ? condition.parts.some(needsVariables) : true;
}

/** What a model offers to conditions. */
export interface Vocabulary {
  readonly states: number;
  /** The states of each label. */
  readonly labels: ReadonlyMap<string, readonly number[]>;
  readonly variables: ReadonlyMap<string, Float64Array>;
}

function unknown(what: string, name: string, known: Iterable<string>): Error {
  return check.error(`The model has no ${what} ${show(name)}. ${suggest(name, [...known])}`);
}

/** By state, 1 where the condition holds. */
export function statesWhere(condition: Condition, vocabulary: Vocabulary): Uint8Array {
  const { states, labels, variables } = vocabulary;
  const holds = new Uint8Array(states);
  switch (condition.kind) {
    case "all":
    case "any": {
      const usual = condition.kind === "all" ? 1 : 0;
      holds.fill(usual);
      for (const part of condition.parts) {
        const inner = statesWhere(part, vocabulary);
        for (let state = 0; state < states; state++) if (inner[state] !== usual) holds[state] = inner[state];
      }
      return holds;
    }
    case "not":
      return statesWhere(condition.part, vocabulary).map((flag) => 1 - flag);
    case "word":
    case "label": {
      const values = condition.kind === "word" ? variables.get(condition.name) : undefined;
      if (values) return holds.map((_, state) => Number(values[state] !== 0));
      const listed = labels.get(condition.name);
      if (!listed) throw unknown("label", condition.name, labels.keys());
      for (const state of listed) holds[state] = 1;
      return holds;
    }
    case "comparison": {
      const values = variables.get(condition.name);
      if (!values) throw unknown("variable", condition.name, variables.keys());
      return holds.map((_, state) => Number(RELATIONS[condition.relation](values[state], condition.value)));
    }
  }
}
