// From the controls to a question for `solve` or for `learn`.
import {
  type LearnOptions,
  type Log,
  type LoggedPolicy,
  type Mdp,
  type PlainUncertainty,
  rectangularHull,
  type Scope,
} from "../src/index.js";
import { liesOnLaw } from "../src/sets/kinds/table.js";
import { show } from "../src/validation.js";
import { isBallChosen, isTied, radius } from "./controls.js";
import { element } from "./page.js";
import type { Problem } from "./problem.js";

export interface SetQuestion {
  readonly mdp: Mdp;
  readonly set: PlainUncertainty | undefined;
  readonly scope: Scope;
  /** The (s,a)-rectangular hull of `set`, unless that is `set` itself. */
  readonly hull: PlainUncertainty | undefined;
  readonly timeLimit: number | undefined;
}

export interface DataQuestion {
  readonly log: Log | null;
  readonly options: LearnOptions;
}

const level = (): number => Number(element("level").value);
const timeLimit = (): number | undefined => Number(element("effort").value) || undefined;

function readDiscount(): number {
  const input = element("discount");
  if (input.validity.valid) return input.valueAsNumber;
  throw new Error(`The discount must be a number from 0 to ${input.max}.`);
}

/** Undefined leaves the start to the model, or to the log's episodes. */
function readStart({ mdp: { states }, start }: Problem): Float64Array | undefined {
  const choice = element("start").value;
  if (choice === "own") return undefined;
  if (choice === "uniform") return new Float64Array(states.length).fill(1 / states.length);
  if (choice === "file") {
    if (start) return start;
    throw new Error("Drop the file of the start on its box.");
  }
  const name = element("start-state").value;
  const state = states.includes(name) ? states.indexOf(name) : states.indexOf(name.trim());
  if (state >= 0) return new Float64Array(states.length).fill(1, state, state + 1);
  const advice = `Type one such as ${show(states[0])} under “First state”.`;
  throw new Error(name === "" ? `The start needs a state. ${advice}` : `There is no state ${show(name)}. ${advice}`);
}

function readBaseline({ baseline }: Problem): LoggedPolicy | undefined {
  const choice = element("baseline").value;
  if (choice === "logged" || choice === "uniform") return choice;
  if (choice === "file" && !baseline) throw new Error("Drop the file of the baseline on its box.");
  return choice === "file" ? baseline : undefined;
}

function readSet({ mdp, uncertainty }: Problem): PlainUncertainty | undefined {
  const kind = element("kind").value;
  if (kind === "likelihood") return { kind, level: level() };
  if (!isBallChosen()) return kind === "file" ? uncertainty : undefined;
  return {
    kind,
    radius: radius(),
    scope: element("scope-field").hidden ? "pair" : new FormData(element<HTMLFormElement>("settings")).get("scope"),
    support: element("support").checked && !mdp.events ? "full" : "nominal",
  } as PlainUncertainty;
}

function scopeOf({ events }: Mdp, set: PlainUncertainty | undefined): Scope {
  if (events && set && liesOnLaw(set)) return set.scope ?? "model";
  if (!set || set.kind === "linf" || set.kind === "interval") return "pair";
  return set.scope ?? (set.kind === "affine" || set.kind === "scenarios" ? "model" : "pair");
}

export function readSetQuestion(problem: Problem): SetQuestion {
  const mdp = { ...problem.mdp, discount: readDiscount(), initial: readStart(problem) ?? problem.mdp.initial };
  const set = readSet(problem);
  const scope = scopeOf(mdp, set);
  const hull = set && scope !== "pair" ? rectangularHull({ ...set, scope } as PlainUncertainty, "pair") : undefined;
  return { mdp, set, scope, hull, timeLimit: timeLimit() };
}

/** What a guarantee allows beyond the outcomes that are known. */
function readUnseen(problem: Problem): LearnOptions {
  if (isTied(problem)) return {};
  if (!element("unseen").checked) return { support: "nominal" };
  const { value, valueAsNumber, validity } = element("worst");
  if (!validity.valid) throw new Error("The worst step must be a number, or empty.");
  const name = problem.mdp.objective === "cost" ? "worstCost" : "worstReward";
  return { support: "full", [name]: value === "" ? undefined : valueAsNumber };
}

export function readDataQuestion(problem: Problem): DataQuestion {
  const { mdp, log = null, uncertainty, assumptions } = problem;
  const discount = readDiscount();
  const structure = uncertainty?.kind === "affine" ? uncertainty : undefined;
  const options = {
    ...(assumptions ? { discount } : { mdp: { ...mdp, discount }, structure }),
    ...readUnseen(problem),
    level: level(),
    initial: readStart(problem),
    baseline: readBaseline(problem),
    timeLimit: timeLimit(),
  };
  return { log, options };
}
