// From the controls to a question for the solver.
import {
  type ConfidenceSet,
  confidenceSet,
  type Mdp,
  type Nature,
  type PlainUncertainty,
  rectangularHull,
  type Scope,
  withKernel,
} from "../src/index.js";
import { hasRadius, isBall, KIND_NAMES, KINDS, type KindName } from "../src/sets/kinds/table.js";
import { element } from "./page.js";
import type { Problem } from "./problem.js";

/** The stops of the slider: 0, then about seven to a decade. */
const RADII = [
  0,
  ...[0.001, 0.01, 0.1, 1].flatMap((unit) =>
    [1, 1.5, 2, 3, 4, 5, 7].map((step) => Number((unit * step).toPrecision(2))),
  ),
];

/** The set that a problem without one starts with. */
const FIRST_KIND: KindName = "l2";

element("kind").prepend(...KIND_NAMES.filter(hasRadius).map((name) => new Option(KINDS[name].title, name)));
element("kind").value = FIRST_KIND;

export interface Question {
  readonly mdp: Mdp;
  readonly set: PlainUncertainty;
  readonly scope: Scope;
  /** The (s,a)-rectangular hull of `set`, unless that is `set` itself. */
  readonly hull: PlainUncertainty | undefined;
  /** The model at the centre of `set`. */
  readonly nominal: Mdp;
  readonly nature: Nature | undefined;
  readonly timeLimit: number | undefined;
}

/** Offers the sets that `problem` allows, and picks the one that it brings. */
export function offerSets(problem: Problem): void {
  for (const [id, given] of [
    ["file-option", problem.uncertainty],
    ["log-option", problem.log],
  ] as const) {
    element(id).hidden = element(id).disabled = !given;
  }
  const kind = element("kind");
  if (problem.log) kind.value = "log";
  else if (problem.uncertainty) kind.value = "file";
  else if (kind.value === "log" || kind.value === "file") kind.value = FIRST_KIND;
  element("discount").value = String(problem.mdp.discount);
}

/** Shows the controls that the chosen set has. */
export function refreshControls(): void {
  const kind = element("kind").value;
  const ball = kind !== "file" && kind !== "log";
  element("scope-field").hidden = !ball || !isBall({ kind });
  element("radius-field").hidden = element("support-field").hidden = !ball;
  element("level-field").hidden = kind !== "log";
  const radius = String(RADII[element("radius").valueAsNumber]);
  element("radius-text").textContent = element("radius").ariaValueText = radius;
}

export function readDiscount(): number {
  const input = element("discount");
  if (input.validity.valid) return input.valueAsNumber;
  throw new Error(`The discount must be a number from 0 to ${input.max}.`);
}

function readSet(mdp: Mdp, { log, uncertainty }: Problem): PlainUncertainty | ConfidenceSet {
  const kind = element("kind").value;
  if (kind === "file" && uncertainty) return uncertainty;
  if (kind === "log" && log) {
    const structure = uncertainty?.kind === "affine" ? uncertainty : undefined;
    return confidenceSet(mdp, log, { level: Number(element("level").value), structure });
  }
  return {
    kind,
    radius: RADII[element("radius").valueAsNumber],
    scope: new FormData(element<HTMLFormElement>("uncertainty")).get("scope"),
    support: element("support").checked ? "full" : "nominal",
  } as PlainUncertainty;
}

function scopeOf(set: PlainUncertainty): Scope {
  if (set.kind === "linf" || set.kind === "interval") return "pair";
  return set.scope ?? (["affine", "likelihood", "scenarios"].includes(set.kind) ? "model" : "pair");
}

export function readQuestion(problem: Problem): Question {
  const mdp = { ...problem.mdp, discount: readDiscount() };
  const set = readSet(mdp, problem);
  const scope = scopeOf(set);
  return {
    mdp,
    set,
    scope,
    hull: scope === "pair" ? undefined : rectangularHull(set, "pair"),
    nominal: "statistics" in set ? withKernel(mdp, set.statistics.estimate) : mdp,
    nature: problem.nature,
    timeLimit: Number(element("effort").value) || undefined,
  };
}
