// What a guarantee leaves out, and where its data are thin.
import { describePair, isTerminal, nameSome } from "../../model/lookup.js";
import { sumByPair } from "../tally.js";
import { FEWEST_VISITS } from "./caution.js";
import type { Evidence } from "./evidence.js";
import type { Sample } from "./sample.js";
import type { CertifyOptions, Uncovered } from "./types.js";

/** A share of the steps below this is not worth a warning. */
const NOTABLE_SHARE = 1e-3;
/** A log alone supports no guarantee if more of the policy's steps than this are taken from free rows. */
const MOST_FREE_SHARE = 0.5;
/** A state that is never left, and reached at most this often, may just be where an episode was cut off. */
const MOST_CUT_OFF = 2;
const MOST_NAMED = 3;

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

/** By pair, the policy's share of the discounted steps. */
export function stepShares({ mdp }: Evidence, usage: Float64Array): Float64Array {
  const own = usage.subarray(0, mdp.layout.pairAction.length);
  const total = own.reduce((sum, visits) => sum + visits, 0);
  return own.map((visits) => (total > 0 ? visits / total : 0));
}

/**
 * The largest share of the policy's steps that an outcome can take and still be missed with chance 1 − level.
 * It is missed with chance at most exp(−Σ n·p), so it hides best in the pairs with the most steps for each visit.
 */
export function missableRate(evidence: Evidence, shares: Float64Array, level: number): number {
  const visits = evidence.visits(evidence.counts);
  let room = -Math.log1p(-level);
  if (evidence.ofEvents) return Math.min(1, room / visits[0]);
  const played = Array.from(shares.keys()).filter((pair) => shares[pair] > 0);
  let rate = 0;
  for (const pair of played.sort((left, right) => visits[left] / shares[left] - visits[right] / shares[right])) {
    const chance = visits[pair] > 0 ? Math.min(1, room / visits[pair]) : 1;
    rate += chance * shares[pair];
    room -= chance * visits[pair];
    if (chance < 1) break;
  }
  return Math.min(1, rate);
}

/** `34% of its steps: state "a", action "b"; and 2 more pairs`, if the pairs that `matches` have a notable share. */
function notablePairs(
  evidence: Evidence,
  shares: Float64Array,
  matches: (pair: number) => boolean,
): string | undefined {
  const pairs = Array.from(shares.keys()).filter(
    (pair) => shares[pair] > 0 && evidence.standsAlone(pair) && matches(pair),
  );
  const total = pairs.reduce((sum, pair) => sum + shares[pair], 0);
  if (total < NOTABLE_SHARE) return undefined;
  const named = pairs.sort((left, right) => shares[right] - shares[left]).slice(0, MOST_NAMED);
  const rest = pairs.length > MOST_NAMED ? `; and ${pairs.length - MOST_NAMED} more` : "";
  return `${percent(total)} of its steps (${named.map((pair) => describePair(evidence.mdp, pair)).join("; ")}${rest})`;
}

/** Warns of the thin pairs that `whose` relies on. `used` are the visits that the guarantee rests on. */
export function thinWarnings(evidence: Evidence, shares: Float64Array, used: Float64Array, whose: string): string[] {
  const visits = evidence.visits(evidence.counts);
  const free = notablePairs(evidence, shares, (pair) => used[pair] <= 1);
  const thin = notablePairs(evidence, shares, (pair) => used[pair] > 1 && visits[pair] < FEWEST_VISITS);
  return [
    ...(free
      ? [`The ${whose} relies on pairs with next to no data for ${free}. The guarantee assumes the worst of them.`]
      : []),
    ...(thin ? [`The ${whose} relies on pairs seen fewer than ${FEWEST_VISITS} times for ${thin}.`] : []),
  ];
}

/** Warns if the policy often ends in states that may only look terminal, because the log was cut off there. */
export function endingWarnings({ mdp, counts, fromLog }: Sample, usage: Float64Array): string[] {
  if (!fromLog || mdp.endCosts) return [];
  const { layout } = mdp;
  const arrivals = new Float64Array(mdp.states.length);
  for (const [entry, next] of layout.next.entries()) arrivals[next] += counts[entry];
  const isDoubtful = (state: number): boolean => isTerminal(layout, state) && arrivals[state] <= MOST_CUT_OFF;
  const flows = sumByPair(layout, (entry, pair) =>
    isDoubtful(layout.next[entry]) ? usage[pair] * layout.probability[entry] : 0,
  );
  const chance = flows.reduce((sum, flow) => sum + flow, 0);
  if (chance < NOTABLE_SHARE) return [];
  const named = nameSome(mdp.states.filter((_, state) => isDoubtful(state) && arrivals[state] > 0));
  return [
    `With a discounted chance of ${percent(chance)}, the policy ends in a state that the log reaches once or twice and never leaves: ${named}. If the log was only cut off there, what follows is not covered.`,
  ];
}

/** Why a log alone supports no guarantee, if it does not. */
export function lackOfSupport(sample: Sample, shares: Float64Array, used: Float64Array): string | undefined {
  const free = shares.reduce((sum, share, pair) => (used[pair] <= 1 ? sum + share : sum), 0);
  if (!sample.fromLog || free <= MOST_FREE_SHARE) return undefined;
  const { stateStart } = sample.mdp.layout;
  const isRepeated = (_: string, state: number): boolean =>
    sample.visits.subarray(stateStart[state], stateStart[state + 1]).reduce((sum, visits) => sum + visits, 0) > 1;
  const advice = "If the states are measurements, group them into a few ranges.";
  if (!sample.mdp.states.some(isRepeated))
    return `No state is seen twice, so the log does not show how an outcome varies. ${advice}`;
  return `For ${percent(free)} of its steps the policy takes an action that the log has too seldom in that state to show how its outcome varies. ${advice} Otherwise the log must be longer.`;
}

function coverage({ objective }: Evidence["mdp"], { worst, source }: Uncovered, options: CertifyOptions): string[] {
  const worse = `a step with a worse ${objective} than ${worst}`;
  if (source === "stated") return [`The guarantee does not cover ${worse}, which is the stated worst case.`];
  if (source === "model") {
    const ruledOut =
      options.support === "full" ? "a state that the model lacks" : "an outcome that the model rules out";
    return [`The model's ${objective}s are taken as exact, and the guarantee does not cover ${ruledOut}.`];
  }
  const outside = `The guarantee does not cover ${worse}, which is the worst in the log, nor`;
  if (options.support === "nominal")
    return [`${outside} a transition that the log never shows from a well-visited pair.`];
  return [
    `${outside} a state that the log never shows.`,
    'It allows that any step may lead to any state. If you know that the log shows every transition that can occur, a model or support "nominal" gives a tighter guarantee.',
  ];
}

/** The sentences that hold for any policy. */
export function assumptions(
  evidence: Evidence,
  sample: Sample | undefined,
  uncovered: Uncovered,
  options: CertifyOptions,
): string[] {
  const { mdp } = evidence;
  const sentences = coverage(mdp, uncovered, options);
  const terminal = mdp.states.filter((_, state) => isTerminal(mdp.layout, state));
  if (sample?.fromLog && terminal.length > 0) {
    const value = mdp.endCosts ? "the given value" : "value 0";
    sentences.push(`A state that the log never leaves is taken to be terminal, with ${value}: ${nameSome(terminal)}.`);
  }
  if (sample?.unmatched)
    sentences.push(
      `The log's ${mdp.objective} is missing or fits no outcome in ${sample.unmatched} observations, which count as the worst outcome.`,
    );
  if (options.baseline === "logged")
    sentences.push(
      "The baseline takes each action as often as the log does in that state. If the log's choices followed more than the state, it is not quite the policy behind the log.",
    );
  sentences.push(
    evidence.ofEvents
      ? "The events must be independent draws from one law, whatever the state and the action."
      : "The log must be Markov and free of hidden confounding: an outcome may depend only on the state and the action, and nothing outside the state may have swayed both the action and its outcome.",
  );
  if (!options.finiteSample)
    sentences.push(
      "The level is asymptotic, with corrections for thin data: it is close, but not exact, for a short log.",
    );
  return sentences;
}
