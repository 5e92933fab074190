// The readable output: short, whatever the size of the model.
import { isTerminal, nameSome } from "../model/lookup.js";
import type { Mdp } from "../model/types.js";
import { eventNotes } from "../report/events-wording.js";
import { Figures, safeSide } from "../report/figures.js";
import { describeChoice, describeParameters, describeStart } from "../report/model-wording.js";
import { endingOf, isCutShort, termsOf } from "../report/question-wording.js";
import { liesOnLaw } from "../sets/kinds/table.js";
import type { PlainUncertainty } from "../sets/types.js";
import type { Result } from "../solvers/types.js";
import { confidenceOf, curveSection, extremeName } from "./curve-summary.js";
import { describeEvents, describeLawSet, lawSection } from "./events-summary.js";
import { assessmentOf } from "./log-advice.js";
import { adviceOn, budgetSection, describeConfidence, logNotes } from "./log-summary.js";
import { questionRows, questionSection } from "./question-summary.js";
import type { Run } from "./run.js";
import { describeList, scenarioSection } from "./scenarios-summary.js";
import { stopNotes } from "./stop-notes.js";
import type { Study } from "./study.js";
import {
  formatBounds,
  formatCount,
  formatLabel,
  formatNumber,
  formatPercent,
  formatTable,
  printable,
  TERMINAL_STYLE,
} from "./text.js";

const ALL_STATES_UP_TO = 30;
const FIRST_STATES = 20;

const STATUS = {
  optimal: "optimal",
  bounded: "bounded: the search ended with a gap; the bounds still hold",
  stopped: "stopped by a limit; the bounds still hold",
};

function describeSet({ events }: Mdp, set: PlainUncertainty | undefined, several: boolean, helps: boolean): string {
  if (!set) return "none";
  if (set.kind === "scenarios") return describeList(set, helps ? "best" : "worst");
  if (events && liesOnLaw(set)) return describeLawSet(events, set, several);
  if (set.kind === "interval") return "an interval for each probability";
  if (set.kind === "affine")
    return `affine, ${formatCount(set.directions.length, "parameter")}, scope ${set.scope ?? "model"}`;
  const weighted = "weights" in set && set.weights !== undefined ? "weighted " : "";
  const radius = several ? "" : `, radius ${set.radius}`;
  return `${weighted}${set.kind} ball${radius}, scope ${set.scope ?? "pair"}, ${("support" in set && set.support) || "nominal"} support`;
}

const nameStates = (labels: readonly string[]): string => nameSome(labels, formatLabel);

/** Both sway the value, and a mistyped next state shows up as a terminal one. */
function startAndEndRows(mdp: Mdp): string[][] {
  const terminal = mdp.states.filter(
    (_, state) => isTerminal(mdp.layout, state) && endingOf(mdp, state) === "terminal",
  );
  return [
    ["Start", describeStart(mdp, TERMINAL_STYLE)],
    ...(terminal.length > 0 ? [["Terminal states", nameStates(terminal)]] : []),
  ];
}

export function describeModel(
  name: string,
  mdp: Pick<Mdp, "states" | "actions" | "discount" | "objective" | "chance">,
): string {
  const sizes = [formatCount(mdp.states.length, "state"), formatCount(mdp.actions.length, "action")];
  const aim = `${mdp.chance ? "chance" : `${mdp.objective}s`} ${mdp.objective === "cost" ? "minimised" : "maximised"}`;
  return `${printable(name)}: ${sizes.join(", ")}, discount ${mdp.discount}, ${aim}`;
}

/** More time helps where the gap is mostly the unfinished proof of this policy's own worst case, or of a branching. */
function describeStatus({ result, interrupted }: Run): string {
  const { status, objective, bounds, value, method, deterministic, scenarios } = result;
  if (interrupted && status === "stopped") return "stopped by Ctrl-C; the bounds still hold";
  const unproven = objective === "cost" ? bounds.upper - value : value - bounds.lower;
  const branches = deterministic === true || scenarios !== undefined;
  const slow = status === "bounded" && method === "global" && (branches || 2 * unproven > bounds.upper - bounds.lower);
  return slow ? "bounded: the search ended with a gap, which a longer --time-limit may narrow" : STATUS[status];
}

function problemRows(study: Study): string[][] {
  const { name, mdp, cases } = study;
  const [{ uncertainty, confidence }] = cases;
  const rows = [["Model", describeModel(name, mdp)], ...questionRows(mdp, nameStates), ...startAndEndRows(mdp)];
  if (mdp.events) rows.push(["Events", describeEvents(mdp.events)]);
  if (confidence && uncertainty) return [...rows, ...describeConfidence(study, confidence, uncertainty)];
  return [...rows, ["Uncertainty", describeSet(mdp, uncertainty, cases.length > 1, study.nature === "cooperative")]];
}

function describeBounds(result: Result): string {
  const gap = result.status === "optimal" ? undefined : new Figures(result).relativeGap;
  return formatBounds(result.bounds) + (gap === undefined ? "" : ` (gap ${formatPercent(gap, 2)})`);
}

function plugInRow(study: Study, run: Run): string[][] {
  const value = assessmentOf(study, run)?.plugInValue;
  if (value === undefined) return [];
  const whose = study.task === "solve" ? "the best policy" : "this policy";
  return [["Plug-in estimate", `${formatNumber(value)} (${whose}, were the estimated probabilities exact)`]];
}

function answerRows(study: Study, run: Run): string[][] {
  const { result, uncertainty, confidence } = run;
  const terms = termsOf(study.mdp, study.nature, uncertainty);
  const figures = new Figures(result, TERMINAL_STYLE);
  const cutShort = isCutShort(study.mdp, result);
  const value = cutShort ? "unknown: the stop came before step 0" : figures.number(result.value);
  const nominal = figures.number(result.nominalValue);
  const rows = [[uncertainty ? extremeName(terms) : terms.valueName, value]];
  const level = confidenceOf(run);
  // A best case promises nothing.
  if (level !== undefined && !terms.helps) {
    const promise = figures.limit(safeSide(result));
    const reason = assessmentOf(study, run)?.reason;
    rows.unshift(...plugInRow(study, run), [
      `Guaranteed ${terms.noun}`,
      reason ? `none: ${reason}` : `${promise}, with ${formatPercent(level, 10)} confidence`,
    ]);
  }
  rows.push(["Bounds", describeBounds(result) + (result.deterministic ? ", among deterministic policies" : "")]);
  if (run.parameters) rows.push(["Parameters", describeParameters(run.parameters, TERMINAL_STYLE, " in --json")]);
  if (uncertainty && !cutShort && !(confidence && study.task === "evaluate")) {
    rows.push([
      `Nominal ${terms.noun}`,
      `${nominal} (this policy, with the ${level === undefined ? "nominal" : "estimated"} probabilities)`,
    ]);
  }
  return [
    ...rows,
    ["Status", describeStatus(run)],
    ["Method", `${result.method}, ${formatCount(result.iterations, "iteration")}`],
  ];
}

/** Of a large model, the first states, and the start if that is one state: its action is the one to take now. */
function statesToShow(initial: Iterable<number>): number[] {
  const shares = [...initial];
  if (shares.length <= ALL_STATES_UP_TO) return [...shares.keys()];
  const first = Array.from({ length: FIRST_STATES }, (_, state) => state);
  const start = shares.indexOf(1);
  return start >= FIRST_STATES ? [start, ...first] : first;
}

export function stateSection(
  { states, actions, policy, stateValues }: Pick<Result, "states" | "actions" | "policy" | "stateValues">,
  initial: Iterable<number>,
  heading: string,
  digits?: number,
  mdp?: Mdp,
): string[] {
  const shown = statesToShow(initial);
  const rows = shown.map((state) => [
    formatLabel(states[state]),
    formatNumber(stateValues[state], digits),
    describeChoice(policy[state], actions, mdp && endingOf(mdp, state), TERMINAL_STYLE),
  ]);
  const rest = states.length - shown.length;
  const more =
    rest > 0
      ? [`... and ${formatCount(rest, "more state")}: --out writes the whole policy, and --json every value.`]
      : [];
  return [...formatTable([["State", heading, "Policy"], ...rows], [1]), ...more];
}

export function formatSummary(study: Study, runs: readonly Run[]): string {
  const { mdp } = study;
  const last = runs[runs.length - 1];
  const problem = problemRows(study);
  const single = study.cases.length === 1;
  // One table, so that both blocks share their columns.
  const facts = formatTable([...problem, ...(single ? answerRows(study, last) : plugInRow(study, last))]);
  const sections = [
    facts.slice(0, problem.length),
    facts.slice(problem.length),
    single
      ? stateSection(last.result, mdp.initial, mdp.chance ? "Chance" : "Value", undefined, mdp)
      : curveSection(study, runs, termsOf(mdp, study.nature)),
    single
      ? questionSection(mdp, last.result, (shares) => describeChoice(shares, mdp.actions, undefined, TERMINAL_STYLE))
      : [],
    scenarioSection(last.uncertainty, last.result),
    stopNotes(study, runs),
  ];
  if (last.confidence) {
    const notes = [...adviceOn(study, runs), ...logNotes(study, last.confidence)].map((note) => `- ${printable(note)}`);
    sections.push(budgetSection(study, last.confidence, last), ["Notes", ...notes]);
  }
  const { events } = mdp;
  if (events) {
    const notes = eventNotes(events, last.uncertainty).map((note) => `- ${note}`);
    sections.push(
      single ? lawSection(events, last.result, study.nature === "cooperative") : [],
      notes.length > 0 ? ["Notes", ...notes] : [],
    );
  }
  return joinSections(sections);
}

/** Blocks of lines, with a blank line between two. */
export function joinSections(sections: ReadonlyArray<readonly string[]>): string {
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}
