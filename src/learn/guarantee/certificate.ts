// Bounds a policy, and its gain over a baseline, and puts the answer in the user's order and sign.
import { findLabel } from "../../model/lookup.js";
import { signedCost } from "../../model/outcomes.js";
import { byStateAndAction } from "../../model/policy.js";
import { labelsOf } from "../tally.js";
import type { PairShare } from "../types.js";
import { assumptions, endingWarnings, lackOfSupport, missableRate, stepShares, thinWarnings } from "./caveats.js";
import { isSamePolicy } from "./choose.js";
import { type Question, type Subject, scaleBounds, WITHOUT_PROOF } from "./evidence.js";
import type { Inquiry } from "./inquiry.js";
import { reorder } from "./ordering.js";
import { outcomeRange } from "./sample.js";
import type { Certificate, Claim, GuaranteeProgress, Improvement, Uncovered } from "./types.js";

/** The margin is found again for a log this many times as long, and taken to follow a power of the length. */
const PROBED_LENGTH = 4;
/** If that leaves more of the margin than this, more of the same data will not halve it. */
const STUBBORN_SHARE = 0.97;
/** A margin below this share of the value, or a share of the budget below this, is rounding. */
const NEGLIGIBLE = 1e-9;
/** The shares of the time that is left, for the first of two searches and for the last. */
const SEARCH_TIME = { first: 0.45, last: 0.95 };
/** The work that only explains a guarantee is left out once this share of the time limit has passed. */
const EXPLAIN_UNTIL = 0.7;

/** The margin that a longer log of the same frequencies would leave, or NaN if there is no time to find it. */
function probeMargin({ evidence, clock }: Inquiry, counts: Float64Array, subject: Subject): number {
  if (clock.isPast(EXPLAIN_UNTIL)) return Number.NaN;
  const longer = evidence.question(
    counts.map((count) => PROBED_LENGTH * count),
    subject,
  );
  const { value } = longer.search({ ...WITHOUT_PROOF, ...clock.allot(1 - EXPLAIN_UNTIL) });
  return clock.stopped ? Number.NaN : value - longer.estimate;
}

function halvingLength(margin: number, probed: number, value: number): number | null {
  if (!(margin > NEGLIGIBLE * Math.abs(value) && probed < STUBBORN_SHARE * margin)) return null;
  const power = Math.log(margin / Math.max(probed, margin / PROBED_LENGTH)) / Math.log(PROBED_LENGTH);
  return Number((2 ** (1 / power)).toPrecision(2));
}

/** `sign` turns a cost into the number that the user sees. */
function claim(
  inquiry: Inquiry,
  counts: Float64Array,
  subject: Subject,
  question: Question,
  stage: GuaranteeProgress["stage"],
): Claim {
  const { evidence, clock, baseline } = inquiry;
  const { mdp } = evidence;
  const sign = stage === "guarantee" && mdp.objective === "cost" ? 1 : -1;
  const time = baseline && stage === "guarantee" ? SEARCH_TIME.first : SEARCH_TIME.last;
  const probed = probeMargin(inquiry, counts, subject);
  // Bounds that meet do not make up for a policy, or a worst state, that was settled in a hurry.
  const hurried = clock.stopped;
  const found = question.search(clock.watched(stage, sign, time));
  const spent = found.spent();
  const total = spent.reduce((sum, part) => sum + part, 0);
  const shareOf = (row: number): number =>
    total > NEGLIGIBLE && spent[row] > NEGLIGIBLE * total ? spent[row] / total : 0;
  const budget: PairShare[] = [];
  evidence.visits(evidence.counts).forEach((visits, pair) => {
    if (shareOf(pair) > 0) budget.push({ ...labelsOf(mdp, pair), visits, share: shareOf(pair) });
  });
  return {
    estimate: sign * question.estimate + 0,
    guarantee: sign * found.bounds.upper + 0,
    value: sign * found.value + 0,
    bounds: scaleBounds(found.bounds, sign),
    status: hurried ? "stopped" : found.status,
    budget: budget.sort((left, right) => right.share - left.share),
    startShare: shareOf(mdp.layout.pairAction.length),
    moreData: halvingLength(found.value - question.estimate, probed, found.value),
  };
}

const NO_CHANGE: Claim = {
  estimate: 0,
  guarantee: 0,
  value: 0,
  bounds: { lower: 0, upper: 0 },
  status: "optimal",
  budget: [],
  startShare: 0,
  moreData: null,
};

function compare(inquiry: Inquiry, counts: Float64Array, subject: Required<Subject>, supported: boolean): Improvement {
  const { evidence, shown } = inquiry;
  const { policy, baseline } = subject;
  const { states, layout } = evidence.mdp;
  const part = (own: Float64Array, state: number): Float64Array =>
    own.subarray(layout.stateStart[state], layout.stateStart[state + 1]);
  const changedStates = states.filter((_, state) => !isSamePolicy(part(policy, state), part(baseline, state))).length;
  const facts = { baseline: byStateAndAction(shown, reorder(evidence.mdp, shown, baseline)), changedStates };
  if (changedStates === 0) return { ...structuredClone(NO_CHANGE), verdict: "same", ...facts };
  const gain = claim(inquiry, counts, subject, evidence.question(counts, subject), "improvement");
  const guarantee = supported ? gain.guarantee : null;
  return { ...gain, guarantee, verdict: guarantee !== null && guarantee > 0 ? "better" : "unproven", ...facts };
}

function uncoveredBy({ evidence, sample, options, level }: Inquiry, shares: Float64Array): Uncovered {
  const stated = options.worstCost !== undefined || options.worstReward !== undefined;
  return {
    worst: signedCost(evidence.mdp, (sample?.costs ?? outcomeRange(evidence.mdp.layout)).upper),
    source: stated ? "stated" : sample?.fromLog ? "log" : "model",
    rate: missableRate(evidence, shares, level),
  };
}

/** `counts` are those that the guarantee may rest on. `notes` are further warnings. */
export function certificate(
  inquiry: Inquiry,
  counts: Float64Array,
  policy: Float64Array,
  method: Certificate["method"],
  notes: readonly string[],
): Certificate {
  const { evidence, sample, shown, baseline, options } = inquiry;
  const { mdp } = evidence;
  const question = evidence.question(counts, { policy });
  const shares = stepShares(evidence, question.usage);
  const used = evidence.visits(counts);
  const reason = sample && lackOfSupport(sample, shares, used);
  const own = claim(inquiry, counts, { policy }, question, "guarantee");
  const improvement = baseline && compare(inquiry, counts, { policy, baseline }, !reason);
  const uncovered = uncoveredBy(inquiry, shares);
  const warnings = reason ? [reason] : thinWarnings(evidence, shares, used, "policy");
  if (sample && !reason) warnings.push(...endingWarnings(sample, question.usage));
  if (baseline && !reason && improvement?.verdict === "unproven") {
    const { usage } = evidence.question(counts, { policy: baseline });
    warnings.push(...thinWarnings(evidence, stepShares(evidence, usage), used, "baseline"));
  }
  warnings.push(...inquiry.warnings, ...notes, ...assumptions(evidence, sample, uncovered, options));

  const places = shown.states.map((label, state) => (shown === mdp ? state : findLabel(mdp.states, label)));
  const episodes = sample?.episodes ?? 0;
  const observed = evidence.counts.length - (episodes > 0 ? mdp.states.length : 0);
  const total = (values: Float64Array): number =>
    Number(
      values
        .subarray(0, observed)
        .reduce((sum, count) => sum + count)
        .toPrecision(12),
    );
  return {
    ...own,
    ...(reason && { guarantee: null, moreData: null, reason }),
    ...(improvement && { improvement }),
    level: inquiry.level,
    method,
    uncovered,
    objective: mdp.objective,
    discount: mdp.discount,
    observations: total(evidence.counts),
    heldOut: total(counts),
    episodes,
    warnings,
    states: shown.states,
    actions: shown.actions,
    initial: places.map((state) => (episodes > 0 ? evidence.counts[observed + state] / episodes : mdp.initial[state])),
    policy: byStateAndAction(shown, reorder(mdp, shown, policy)),
    stateValues: places.map((state) => signedCost(mdp, question.stateValues[state])),
  };
}
