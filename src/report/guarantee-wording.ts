// What the command and the report both say of a certificate. It holds no markup, so the command loads it at once.
import type { Certificate, Claim, Improvement } from "../learn/guarantee/types.js";
import { Figures, limitOf, safeSide } from "./figures.js";
import { formatCount, formatGrouped, formatPercent, type OutputStyle } from "./numbers.js";
import { roundOutward } from "./rounding.js";

/** A statistical bound deserves no more digits than this, unless its margin needs them. */
const DIGITS = { fewest: 4, most: 8, ofMargin: 2 };
/** A gap of the proof that is this share of the margin is worth a word. */
const NOTABLE_GAP = 0.1;

/** A rate above this reads better as a share than as "1 in n". */
const COMMON_RATE = 0.1;

/** A smaller share of the budget is not worth a word. */
export const NOTABLE_SHARE = 0.01;

/** A claim's numbers in words. `direction` is 1 where larger is worse. */
export function figuresOf(
  claim: Claim,
  direction: -1 | 1,
  style: OutputStyle,
): Record<"estimate" | "guarantee" | "value", string> {
  const side = direction > 0 ? "upper" : "lower";
  const bound = claim.bounds[side];
  const [size, margin] = [Math.max(Math.abs(bound), Math.abs(claim.estimate)), Math.abs(bound - claim.estimate)];
  const needed = Math.ceil(Math.log10(size / margin)) + DIGITS.ofMargin;
  const digits = needed > DIGITS.fewest ? Math.min(needed, DIGITS.most) : DIGITS.fewest;
  const figures = claimFigures(claim, style);
  return {
    estimate: figures.number(claim.estimate, digits),
    guarantee: figures.bound(side, digits),
    value: figures.number(claim.value, digits),
  };
}

export const claimFigures = (claim: Claim, style?: OutputStyle): Figures =>
  new Figures({ ...claim, nominalValue: claim.estimate }, style);

/** The comparison with the baseline, unless there is none or the policy is the baseline. */
export const gainOf = ({ improvement }: Certificate): Improvement | undefined =>
  improvement && improvement.verdict !== "same" ? improvement : undefined;

export const worseward = ({ objective }: Certificate): -1 | 1 => (objective === "cost" ? 1 : -1);

export const confidenceOf = ({ level }: Certificate, style: OutputStyle): string =>
  `${formatPercent(level, 10, style)} confidence`;

/** "at most 8.39" */
export function promiseOf(certificate: Certificate, style: OutputStyle): string {
  const { guarantee } = figuresOf(certificate, worseward(certificate), style);
  return limitOf(safeSide(certificate), guarantee);
}

export function estimateSource({ method }: Certificate): string {
  return method === "held-out" ? "from data that did not choose the policy" : "from all the data";
}

/** Which observations the guarantee rests on. */
export function describeData({ method, observations, heldOut }: Certificate): string {
  const all = formatCount(observations, "observation");
  return method === "held-out"
    ? `${all}: ${formatGrouped(observations - heldOut)} chose the policy, and ${formatGrouped(heldOut)} test it`
    : all;
}

/** What is not covered, and how rare it would have to be to be missed. It starts in lower case. */
export function uncoveredOf({ uncovered, objective }: Certificate, style: OutputStyle): string {
  const { worst, source, rate } = uncovered;
  const step = `a step with a ${objective} ${objective === "cost" ? "above" : "below"} ${style.number(worst, 7)}`;
  const what = {
    log: `${step}, the worst in the log`,
    stated: `${step}, the stated worst case`,
    model: `an outcome that the model lacks, such as ${step}`,
  }[source];
  if (rate === 0) return what;
  if (rate > COMMON_RATE)
    return `${what}. It could have gone unseen even at ${formatPercent(roundOutward(rate, 1, 2), 2, style)} of the steps`;
  return `${what}. It could have gone unseen if it is rarer than 1 in ${formatCount(roundOutward(Math.floor(1 / rate), -1, 2), "step")}`;
}

function compared({ verdict, estimate, ...gain }: Improvement, confidence: string, style: OutputStyle): string {
  if (verdict === "same") return "Keep the baseline: the policy does not differ from it.";
  const figures = figuresOf({ ...gain, estimate }, -1, style);
  if (verdict === "better")
    return `The policy is better than the baseline, by at least ${figures.guarantee} with ${confidence}.`;
  const unsigned = (text: string): string => text.replace(/^[-−]/, "");
  const looks = estimate > 0 ? `looks better by ${figures.estimate}` : `looks worse by ${unsigned(figures.estimate)}`;
  return `Keep the baseline for now: the policy ${looks}, and with ${confidence} it could be worse by up to ${unsigned(figures.guarantee)}.`;
}

export function verdictOf(certificate: Certificate, style: OutputStyle): string {
  const { guarantee, improvement, objective } = certificate;
  if (guarantee === null) return "These data support no guarantee, so do not rely on this policy.";
  const confidence = confidenceOf(certificate, style);
  if (improvement?.verdict === "same" && certificate.method === "held-out")
    return "Keep the baseline: the data support no change to it.";
  if (improvement) return compared(improvement, confidence, style);
  return `With ${confidence}, this policy's expected ${objective} is ${promiseOf(certificate, style)}.`;
}

/** How much of the margin is the unfinished proof, if that is notable. */
export function proofGapOf(claim: Claim, direction: -1 | 1, style: OutputStyle): string | undefined {
  const { estimate, guarantee, value, status } = claim;
  if (guarantee === null || status === "optimal" || !((guarantee - value) / (guarantee - estimate) > NOTABLE_GAP))
    return undefined;
  const ending = status === "stopped" ? "was stopped" : "ended";
  return `The worst case found is ${figuresOf(claim, direction, style).value}. The proof ${ending} short of that, so the guarantee is more cautious than the data require. A longer time limit may improve it.`;
}

export function moreDataOf({ moreData }: Claim, style: OutputStyle): string | undefined {
  return moreData === null
    ? undefined
    : `About ${style.number(moreData, 2)} times as much data would halve the margin.`;
}
