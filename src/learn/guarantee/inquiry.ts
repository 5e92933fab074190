// From the arguments of `learn` and `certify` to their data and policies.

import { RobustMdpError } from "../../errors.js";
import { readPolicy } from "../../model/policy.js";
import type { Mdp } from "../../model/types.js";
import type { AffineSet } from "../../sets/types.js";
import { Checker } from "../../validation.js";
import { DEFAULT_LEVEL } from "../chi-square.js";
import type { Log } from "../types.js";
import { InquiryClock } from "./clock.js";
import { eventFamily, eventStructure } from "./events.js";
import { type Evidence, normalQuantile } from "./evidence.js";
import { FiniteEventEvidence, FiniteEvidence } from "./finite.js";
import { reorder } from "./ordering.js";
import { RowEvidence } from "./rows.js";
import { readSample, type Sample, withStart } from "./sample.js";
import { type Family, SharedEvidence } from "./shared.js";
import { tiedFamily } from "./tied.js";
import type { CertifyOptions, LoggedPolicy } from "./types.js";

const check = new Checker("invalid-policy");

interface Data {
  readonly evidence: Evidence;
  /** Present where each pair has probabilities of its own. */
  readonly sample?: Sample;
  /** The model that the user's policies and the result refer to. */
  readonly shown: Mdp;
  readonly warnings: readonly string[];
}

export interface Inquiry extends Data {
  readonly options: CertifyOptions;
  readonly level: number;
  readonly clock: InquiryClock;
  readonly baseline: Float64Array | undefined;
}

/** In each state, shares in proportion to `odds`, or even ones where those are all 0. */
function inProportion({ states, layout: { stateStart } }: Mdp, odds: Float64Array): Float64Array {
  const policy = odds.slice();
  for (let state = 0; state < states.length; state++) {
    const row = policy.subarray(stateStart[state], stateStart[state + 1]);
    const total = row.reduce((sum, value) => sum + value, 0);
    row.set(row.map((value) => (total > 0 ? value / total : 1 / row.length)));
  }
  return policy;
}

/** A user's policy on the pairs of the evidence. Without a model, "uniform" takes the actions that the log has. */
export function policyOn({ evidence, sample, shown }: Data, policy: LoggedPolicy): Float64Array {
  if (typeof policy === "string") check.choice(policy, "The policy", ["uniform", "logged"]);
  const visits = evidence.visits(evidence.counts);
  if (policy === "logged" && evidence.ofEvents)
    throw check.error('Observations of events hold no actions, so there is no "logged" policy.');
  if (policy === "logged") return inProportion(evidence.mdp, visits);
  if (policy === "uniform" && sample?.fromLog) return inProportion(evidence.mdp, visits.map(Math.sign));
  return reorder(shown, evidence.mdp, readPolicy(shown, policy));
}

function readBaseline(data: Data, baseline: LoggedPolicy): Float64Array {
  try {
    return policyOn(data, baseline);
  } catch (cause) {
    if (!(cause instanceof RobustMdpError)) throw cause;
    throw new RobustMdpError(cause.code, cause.message.replace(/^The policy/, "The baseline"));
  }
}

/** A model whose rows share their parameters. Its start is taken as exact. */
function readShared(
  log: Log | null,
  given: Mdp,
  options: CertifyOptions,
  level: number,
  { allot }: InquiryClock,
): Data {
  const { events, ...mdp } = withStart(given, options);
  let family: Family;
  if (events?.counts) family = eventFamily({ ...mdp, events }, events, events.counts);
  else family = tiedFamily(mdp, log as Log, events ? eventStructure(mdp, events) : (options.structure as AffineSet));
  const evidence = options.finiteSample
    ? new FiniteEventEvidence(family, level, allot)
    : new SharedEvidence(family, normalQuantile(level), allot);
  return { evidence, shown: evidence.mdp, warnings: [] };
}

function readData(log: Log | null, options: CertifyOptions, level: number, clock: InquiryClock): Data {
  const { mdp, structure, seed = 0 } = options;
  if (mdp && (mdp.events || structure !== undefined)) return readShared(log, mdp, options, level, clock);
  const sample = readSample(log as Log, options);
  const evidence = options.finiteSample
    ? new FiniteEvidence(sample, level, clock.allot)
    : new RowEvidence(sample, normalQuantile(level), seed, clock.allot);
  return { evidence, sample, shown: sample.shown, warnings: sample.fromLog ? sample.mdp.warnings : [] };
}

export function openInquiry(log: Log | null, options: CertifyOptions): Inquiry {
  const clock = new InquiryClock(options);
  const { level = DEFAULT_LEVEL, baseline } = options;
  const data = readData(log, options, level, clock);
  return {
    ...data,
    options,
    level,
    clock,
    baseline: baseline === undefined ? undefined : readBaseline(data, baseline),
  };
}
