// A promise about one policy's value needs a likelihood ball of one degree of freedom, however large the model, if
// the data did not choose that policy. docs/guarantees.md has the method.

import { uniformGenerator } from "../random.js";
import type { Log } from "../types.js";
import { certificate } from "./certificate.js";
import { choosePolicy } from "./choose.js";
import { explainEndless } from "./ending.js";
import { splitCounts } from "./hold-out.js";
import { type Inquiry, openInquiry, policyOn } from "./inquiry.js";
import { checkArguments } from "./options.js";
import type { Certificate, CertifyOptions, LearnOptions, LoggedPolicy } from "./types.js";

const DEFAULT_HOLD_OUT = 0.75;
/** The search for the right caution ends after this share of the time limit. */
const CAUTION_TIME = 0.25;
/** The share of the time that is left, for finding whether the best policy is proven to beat the baseline. */
const COMPARISON_TIME = 0.25;

/** The set holds for all policies at once, so the baseline may take the place of one that is not proven better. */
function learnFromAll(inquiry: Inquiry, best: Float64Array): Certificate {
  const { evidence, baseline, clock } = inquiry;
  const gain =
    baseline && evidence.question(evidence.counts, { policy: best, baseline }).search(clock.allot(COMPARISON_TIME));
  const policy = baseline && gain && gain.bounds.upper >= 0 ? baseline : best;
  const note =
    "The estimate comes from the data that chose the policy, so it tends to flatter. The guarantee allows for that.";
  return certificate(inquiry, evidence.counts, policy, "finite-sample", policy === best ? [note] : []);
}

function learnFrom(inquiry: Inquiry, options: LearnOptions): Certificate {
  const { evidence, baseline, clock } = inquiry;
  if (evidence.bestPolicy) return learnFromAll(inquiry, evidence.bestPolicy());
  const uniform = uniformGenerator(options.seed ?? 0);
  const parts = splitCounts(evidence.counts, evidence.rowStart, options.holdOut ?? DEFAULT_HOLD_OUT, uniform);
  const policy = choosePolicy(evidence, parts, baseline, uniform, () => clock.isPast(CAUTION_TIME));
  return certificate(inquiry, parts[0], policy, "held-out", []);
}

/**
 * A policy from a log, with a guarantee on its true value. One part of the log chooses the policy, and the rest
 * bounds it. The log may be `null` if `mdp` has events with counts. Show the result's `warnings`.
 */
export function learn(log: Log | null, options: LearnOptions): Certificate {
  checkArguments(log, options, "learn");
  const inquiry = openInquiry(log, options);
  return explainEndless(inquiry.evidence.mdp, () => learnFrom(inquiry, options));
}

/** A guarantee on the true value of a given policy, from the whole log. The policy must not be fitted to that log. */
export function certify(log: Log | null, policy: LoggedPolicy, options: CertifyOptions): Certificate {
  checkArguments(log, options, "certify");
  const inquiry = openInquiry(log, options);
  const note = "The guarantee holds only if the policy was not fitted to these data, nor picked from several by them.";
  const method = options.finiteSample ? "finite-sample" : "whole-log";
  const notes = options.finiteSample || policy === "logged" ? [] : [note];
  const { mdp, counts } = inquiry.evidence;
  return explainEndless(mdp, () => certificate(inquiry, counts, policyOn(inquiry, policy), method, notes));
}
