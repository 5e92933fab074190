// The model that a log alone suggests, and what it has to take for granted.
import { createMdp, MODEL_FIELDS } from "../model/create.js";
import { isTerminal, nameSome, resolve } from "../model/lookup.js";
import { forEachTransition, outcomeCost } from "../model/outcomes.js";
import type { Layout, Mdp, Reference, TransitionColumns } from "../model/types.js";
import { fullLayout } from "../model/widen.js";
import { Checker, isList, show } from "../validation.js";
import { type Count, LogCounter } from "./counter.js";
import { locate, visitLog } from "./log.js";
import type { Log, LogModel, LogModelOptions } from "./types.js";

const check = new Checker("invalid-log");
const checkOption = new Checker("invalid-option");
const KEYS = ["support", ...MODEL_FIELDS];

interface Visits {
  total: number;
}

/** Each outcome's share of its pair's visits. Where labels are given, a label and its index are one. */
function frequencies(counts: readonly Count[], options: LogModelOptions): number[] {
  const identify = (count: Count, key: "state" | "action" | "next", labels?: readonly string[]): Reference =>
    isList(labels)
      ? resolve(check, labels, count[key], () => `The "${key}" on ${locate(count, count.row)}`)
      : count[key];
  const totals = new Map<Reference, Map<Reference, Visits>>();
  let visits: Visits = { total: 0 };
  const pairs = counts.map((count, index) => {
    // The outcomes of one transition follow one another.
    if (count.row !== counts[index - 1]?.row) {
      identify(count, "next", options.states);
      const state = identify(count, "state", options.states);
      const action = identify(count, "action", options.actions);
      const byAction = totals.get(state) ?? new Map<Reference, Visits>();
      visits = byAction.get(action) ?? { total: 0 };
      totals.set(state, byAction.set(action, visits));
    }
    visits.total += count.weight;
    return visits;
  });
  return pairs.map(({ total }, index) => counts[index].weight / total);
}

/**
 * The full layout, with a cost for each transition never seen. The log may show that costs follow the pair, or the
 * next state: then the worse of those that it supports applies. Otherwise it is the worst cost in the log.
 */
function priceUnseen(mdp: Mdp): { layout: Layout; rule: string } {
  const { layout } = mdp;
  const arrival: number[] = [];
  let byNext = true;
  let worst = -Infinity;
  forEachTransition(layout, (pair, first, end) => {
    const cost = outcomeCost(layout, pair, end - 1);
    arrival[layout.next[first]] ??= cost;
    byNext &&= end === first + 1 && arrival[layout.next[first]] === cost;
    worst = Math.max(worst, cost);
  });
  const byPair = !layout.entryCost;
  const rules = ["its state and action", "its next state"].filter((_, index) => (index ? byNext : byPair));
  const rule = rules.length
    ? `the ${rules.length > 1 ? "worse " : ""}${mdp.objective} logged for ${rules.join(", or for ")}`
    : `the worst ${mdp.objective} in the log`;
  const price = (pair: number, next: number): number => {
    if (!byNext) return byPair ? layout.pairCost[pair] : worst;
    return Math.max(arrival[next] ?? worst, byPair ? layout.pairCost[pair] : -Infinity);
  };
  return { layout: fullLayout(mdp, price), rule };
}

/** What the model assumes of the actions and states that the log does not show. */
function gaps({ states, actions, layout, endCosts }: Mdp): string[] {
  const terminal = states.filter((_, state) => isTerminal(layout, state));
  const untried = (states.length - terminal.length) * actions.length - layout.pairAction.length;
  const sentences: string[] = [];
  if (untried > 0) {
    sentences.push(`An action never tried in a state is not offered there (${untried} pair${untried > 1 ? "s" : ""}).`);
  }
  if (terminal.length > 0) {
    const value = endCosts ? "the given value" : "value 0";
    sentences.push(`A state that the log never leaves is terminal, with ${value}: ${nameSome(terminal)}.`);
  }
  return sentences;
}

/**
 * A model from a log alone: the observed frequency of each outcome, a next state with a cost. Pass `mdp` and
 * `counts` on to `confidenceSet`, and show `assumptions` with the answer, since the guarantee rests on them.
 */
export function modelFromLog(log: Log, options: LogModelOptions): LogModel {
  checkOption.record(options, "The last argument of modelFromLog", KEYS);
  const { support = "nominal", ...input } = options;
  checkOption.choice(support, "support", ["nominal", "full"]);
  const logged = input.costs === undefined && input.rewards === undefined;
  const counter = new LogCounter(logged);
  const ends = new Set<Reference>();
  visitLog(log, (observation, row) => {
    counter.add(observation, row);
    if ("terminated" in observation && observation.terminated) ends.add(observation.next);
  });
  const counts = counter.finish();
  const resumed = counts.find(({ state }) => ends.has(state));
  if (resumed) {
    const place = `state ${show(resumed.state)}, which ${locate(resumed, resumed.row)} leaves`;
    throw check.error(`An episode is "terminated" in ${place}. Give such steps a next state of their own.`);
  }
  const [first] = counts;
  if (logged && first.cost === undefined && first.reward === undefined) {
    throw check.error("The log has neither costs nor rewards. Without a model it needs one of the two.");
  }
  // Columns of labels are read too, though their type names only indices.
  const transitions = {
    state: counts.map(({ state }) => state),
    action: counts.map(({ action }) => action),
    next: counts.map(({ next }) => next),
    probability: frequencies(counts, options),
    ...(first.cost !== undefined && { cost: counts.map(({ cost }) => cost as number) }),
    ...(first.reward !== undefined && { reward: counts.map(({ reward }) => reward as number) }),
  } as TransitionColumns;
  let mdp = createMdp({ ...input, transitions });

  const assumptions = gaps(mdp);
  assumptions.push(
    logged
      ? `A transition's ${mdp.objective} is taken to vary only within what the log shows for it, so the guarantee does not cover a worse one.`
      : `The given ${mdp.objective}s are taken as exact.`,
    ...mdp.warnings,
  );
  let unseen = "is taken to be impossible, so the guarantee does not cover it";
  if (support === "full") {
    const { layout, rule } = logged
      ? priceUnseen(mdp)
      : { layout: fullLayout(mdp), rule: `the given ${mdp.objective}` };
    mdp = Object.freeze({ ...mdp, layout });
    unseen = `is possible if it leads to a known state, and has ${rule}`;
  }
  return { mdp, counts, assumptions: [`A transition that the log never shows ${unseen}.`, ...assumptions] };
}
