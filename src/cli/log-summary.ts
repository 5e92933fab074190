// What the readable output says of a confidence set.

import type { ConfidenceSet, PairShare } from "../learn/types.js";
import { isTerminal } from "../model/lookup.js";
import type { Mdp } from "../model/types.js";
import type { PlainUncertainty } from "../sets/types.js";
import { assessmentOf } from "./log-advice.js";
import type { Run } from "./run.js";
import type { Study } from "./study.js";
import { formatCount, formatLabel, formatNumber, formatPercent, formatTable } from "./text.js";

const MOST_PAIRS = 5;

/** What the JSON of a run with a log's set has beside its result. */
export function logFacts(study: Study, run: Run): object {
  const assessment = assessmentOf(study, run);
  const degreesOfFreedom = run.confidence?.statistics.degreesOfFreedom;
  return assessment ? { plugInValue: assessment.plugInValue, degreesOfFreedom, budgetShares: assessment.shares } : {};
}

/** The warnings about the promise of the last run. */
export function adviceOn(study: Study, runs: readonly Run[]): readonly string[] {
  return assessmentOf(study, runs[runs.length - 1])?.notes ?? [];
}

/** A model that is made from a log leaves out the actions that were never tried in a state. */
function untriedPairs({ states, actions, layout }: Mdp): number {
  const active = states.filter((_, state) => !isTerminal(layout, state));
  return active.length * actions.length - layout.pairAction.length;
}

/** The rows about the log and its set. `used` is that set or its hull. */
export function describeConfidence(study: Study, set: ConfidenceSet, used: PlainUncertainty): string[][] {
  const { level, shape, degreesOfFreedom, observations, unvisited } = set.statistics;
  const several = study.cases.length > 1;
  const unseen = unvisited.length + (study.assumptions.length > 0 ? untriedPairs(study.mdp) : 0);
  const known = unvisited.filter((pair) => pair.known).length;
  const settled = known > 0 ? ` (${known} with only one possible outcome)` : "";
  const parts = [
    `${several ? "" : `${formatPercent(level, 10)} `}${shape === "likelihood" ? "likelihood-ratio set" : "confidence ellipsoid"}`,
    ...(set.kind === "affine" ? [formatCount(set.directions.length, "tied parameter")] : []),
    `${formatCount(degreesOfFreedom, "degree")} of freedom`,
    ...(used === set ? [] : [`widened to its hull at scope ${used.scope}`]),
  ];
  return [
    [
      "Log",
      `${formatCount(observations, "observation")}; ${formatCount(unseen, "state-action pair")} never visited${settled}`,
    ],
    ["Uncertainty", parts.join(", ")],
  ];
}

/** The pairs with the largest shares of a budget. */
export function shareTable(shares: readonly PairShare[]): string[] {
  const rows = shares
    .slice(0, MOST_PAIRS)
    .map(({ state, action, visits, share }) => [
      formatLabel(state),
      formatLabel(action),
      formatNumber(visits, 10),
      formatPercent(share),
    ]);
  return formatTable([["State", "Action", "Visits", "Share"], ...rows], [2, 3]);
}

export function budgetSection(study: Study, set: ConfidenceSet, run: Run): string[] {
  if (run.uncertainty !== set)
    return ["In a hull each pair or state has the whole budget, so there are no shares to show."];
  const shares = assessmentOf(study, run)?.shares ?? [];
  if (shares.length === 0) return ["The worst case uses none of the budget: it moves no pair that the log visits."];
  return [
    `Pairs that use most of the ${formatPercent(set.statistics.level, 10)} set's budget; more data helps most there:`,
    ...shareTable(shares),
  ];
}

function unvisitedNote(set: ConfidenceSet): string[] {
  const open = set.statistics.unvisited.filter(({ known }) => !known);
  if (open.length === 0) return [];
  const named = open.slice(0, 3).map(({ state, action }) => `(${formatLabel(state)}, ${formatLabel(action)})`);
  const list = named.join(", ") + (open.length > named.length ? ` and ${open.length - named.length} more` : "");
  const fate = set.kind === "affine" ? "is known only through the tied parameters" : "stays wholly uncertain";
  return [`A pair that was never visited ${fate}: ${list}.`];
}

/** What the guarantee assumes of the costs. A model that is made from the log says so among its assumptions. */
export function costNotes({ mdp: { objective }, assumptions }: Study, { statistics }: ConfidenceSet): string[] {
  if (assumptions.length > 0) return [];
  const exact = `The model's ${objective}s are taken as exact: the guarantee does not cover noise in the log's.`;
  if (!statistics.unmatched) return [exact];
  const unmatched = formatCount(statistics.unmatched, "observation");
  return [
    exact,
    `Where a transition has several outcomes, the log's ${objective} tells them apart. It is missing or fits none in ${unmatched}, counted as the worst outcome.`,
  ];
}

/** What the guarantee rests on. */
export function logNotes(study: Study, set: ConfidenceSet): string[] {
  const { assumptions } = study;
  const ruledOut = set.kind === "affine" ? "the structure rules out" : "has probability 0 in the model";
  const possible =
    set.kind !== "affine" && set.support === "full"
      ? "Every transition is taken to be possible."
      : `A transition that ${ruledOut} is taken to be impossible.`;
  return [
    "The confidence level is asymptotic: it holds as the log grows long, and only roughly for a short one.",
    ...unvisitedNote(set),
    ...(assumptions.length > 0 ? assumptions : [possible]),
    ...costNotes(study, set),
  ];
}
