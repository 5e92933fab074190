// A log as counts on the rows of a model, with the first states of its episodes as one more row.
import type { Range } from "../../criterion/criterion.js";
import { readInitial } from "../../model/create.js";
import { isTerminal, resolve } from "../../model/lookup.js";
import { outcomeCost, signedCost } from "../../model/outcomes.js";
import { LARGEST_COST } from "../../model/read-costs.js";
import type { Layout, Mdp } from "../../model/types.js";
import { fullLayout } from "../../model/widen.js";
import { Checker, isRecord } from "../../validation.js";
import { modelFromLog } from "../model-from-log.js";
import { tally } from "../tally.js";
import type { Log, LogModelOptions, Starts } from "../types.js";
import { sumByRow } from "./hold-out.js";
import { modelFields } from "./options.js";
import { offerAll, sortedOrder } from "./ordering.js";
import { watchStarts } from "./starts.js";
import type { CertifyOptions } from "./types.js";

const check = new Checker("invalid-log");
const checkOption = new Checker("invalid-option");

/** With support "nominal", a pair that the log visits less often than this has not shown its support. */
const FEWEST_FOR_SUPPORT = 10;
/** One episode is just a run of the process, and says nothing about where it starts. */
const FEWEST_EPISODES = 2;

export interface Sample {
  /** Without a user's model: the labels are sorted, and every state that is ever left offers every action. */
  readonly mdp: Mdp;
  /** The same states and actions, in the order of the user's policies and of the result. */
  readonly shown: Mdp;
  /** By entry, and then by first state if the start is sampled. */
  readonly counts: Float64Array;
  /** The pairs' rows, and then the start's, which is empty if the start is given. */
  readonly rowStart: Int32Array;
  readonly visits: Float64Array;
  readonly episodes: number;
  /** Whether the log alone says which outcomes are possible. */
  readonly fromLog: boolean;
  /** The costs of one step that are covered. */
  readonly costs: Range;
  /** A pair with fewer visits may also have unseen outcomes: any next state, at any of those costs. */
  readonly openBelow: number;
  /** The weight of the observations that were counted as their transition's worst outcome. */
  readonly unmatched: number;
}

export const isOpen = ({ visits, openBelow }: Sample, pair: number): boolean => visits[pair] < openBelow;

/** The least and the greatest cost of an outcome. */
export function outcomeRange(layout: Layout): Range {
  let [lower, upper] = [Infinity, -Infinity];
  for (let pair = 0, entry = 0; pair < layout.pairAction.length; pair++) {
    for (; entry < layout.pairStart[pair + 1]; entry++) {
      lower = Math.min(lower, outcomeCost(layout, pair, entry));
      upper = Math.max(upper, outcomeCost(layout, pair, entry));
    }
  }
  return { lower, upper };
}

/** The user's model, with the start that the options give. */
export function withStart(mdp: Mdp, { initial }: CertifyOptions): Mdp {
  return initial === undefined ? mdp : { ...mdp, initial: readInitial(initial, mdp.states) };
}

type Counted = Pick<Sample, "mdp" | "shown" | "counts" | "unmatched">;

function countOnModel(log: Log, given: Mdp, options: CertifyOptions): Counted {
  const mdp = { ...withStart(given, options), layout: options.support === "full" ? fullLayout(given) : given.layout };
  return { mdp, shown: mdp, ...tally(given, mdp.layout, log) };
}

function countAlone(log: Log, options: CertifyOptions): Counted {
  // A table from `readLog` brings its labels, and a start that refers to them.
  const { states, actions, initial } = (isRecord(log) ? log : {}) as Partial<LogModelOptions>;
  const own = options.states === undefined ? { states, actions, initial } : { actions };
  const { mdp, counts: merged } = modelFromLog(log, { ...own, ...modelFields(options) } as LogModelOptions);
  const { counts } = tally(mdp, mdp.layout, merged);
  const ordered = offerAll(mdp, sortedOrder(mdp.states), sortedOrder(mdp.actions), counts);
  return { ...ordered, shown: offerAll(mdp).mdp, unmatched: 0 };
}

/** Whether a model's start is its author's, and not the uniform one that it gets by default. */
function hasOwnStart({ initial, layout }: Mdp): boolean {
  const shares = initial.filter((share, state) => share > 0 || !isTerminal(layout, state));
  return shares.length === 1 || shares.some((share) => share !== shares[0]);
}

/** By state, how many episodes start there; empty unless that is to give the start. */
function countStarts({ mdp, shown }: Counted, starts: Starts, options: CertifyOptions): Float64Array {
  if (options.initial !== undefined || (options.mdp && hasOwnStart(mdp))) return new Float64Array();
  const counts = new Float64Array(mdp.states.length);
  for (let index = 0; index < starts.state.length; index++) {
    const weight = check.number(starts.weight[index], `starts.weight[${index}]`, 0);
    if (weight === 0) continue;
    const place = (): string => "The first state of an episode";
    const label = shown.states[resolve(check, shown.states, starts.state[index], place)];
    counts[resolve(check, mdp.states, label, place)] += weight;
  }
  return counts.reduce((sum, count) => sum + count) >= FEWEST_EPISODES ? counts : new Float64Array();
}

/** The stated worst cost of a step, if any. */
function statedWorst(mdp: Mdp, known: number, { worstCost, worstReward }: CertifyOptions): number | undefined {
  const [name, other] = mdp.objective === "cost" ? ["worstCost", "worstReward"] : ["worstReward", "worstCost"];
  const [given, stray] = mdp.objective === "cost" ? [worstCost, worstReward] : [worstReward, worstCost];
  if (stray !== undefined) throw checkOption.error(`${other} does not suit ${mdp.objective}s. Give ${name}.`);
  if (given === undefined) return undefined;
  const worst = signedCost(mdp, checkOption.number(given, name, -LARGEST_COST, LARGEST_COST));
  if (worst >= known) return worst;
  throw checkOption.error(
    `${name} is ${given}, but a step with the ${mdp.objective} ${signedCost(mdp, known)} is known.`,
  );
}

export function readSample(given: Log, options: CertifyOptions): Sample {
  const { log, starts } = watchStarts(given);
  const counted = options.mdp ? countOnModel(log, options.mdp, options) : countAlone(log, options);
  const { layout } = counted.mdp;
  const first = countStarts(counted, starts, options);
  const counts = new Float64Array(layout.next.length + first.length);
  counts.set(counted.counts);
  counts.set(first, layout.next.length);
  const rowStart = new Int32Array(layout.pairStart.length + 1).fill(counts.length);
  rowStart.set(layout.pairStart);
  const visits = sumByRow(counts, rowStart);

  const known = outcomeRange(layout);
  const stated = statedWorst(counted.mdp, known.upper, options);
  const fromLog = !options.mdp;
  let openBelow = stated === undefined ? 0 : Infinity;
  if (fromLog) openBelow = options.support === "nominal" ? FEWEST_FOR_SUPPORT : Infinity;
  const costs = { lower: known.lower, upper: stated ?? known.upper };
  return { ...counted, counts, rowStart, visits, episodes: visits[visits.length - 1], fromLog, costs, openBelow };
}
