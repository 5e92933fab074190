// What passes between a caller and its worker.
import type { ErrorCode } from "../errors.js";
import type { Certificate } from "../learn/guarantee/types.js";
import type { Mdp } from "../model/types.js";
import type { Progress } from "../solvers/types.js";
import type { FlagHandle } from "./stop-flag.js";
import type { GuaranteeJob, Job, JobResult } from "./types.js";

export interface Request {
  /** Its `mdp` is left out where the worker has it from the job before. */
  readonly job: Job | GuaranteeJob | (Omit<Job, "mdp"> & { readonly mdp?: Mdp });
  /** Given where the caller wants progress, may stop the run, or cannot end the worker by force. */
  readonly flag?: FlagHandle;
  /** The caller wants no progress, and the flag is in shared memory. */
  readonly silent?: boolean;
  /** The number of the progress record, from 1, at which the run stops. */
  readonly stopAt?: number;
}

/** A result without what the caller has, and with typed arrays: copying many small arrays would stall the caller. */
type PackedResult = Omit<JobResult, "states" | "actions" | "policy" | "stateValues"> & {
  readonly policy: Float64Array;
  readonly stateValues: Float64Array;
};

export function packResult({ states, actions, policy, stateValues, ...rest }: JobResult): PackedResult {
  const flat = new Float64Array(states.length * actions.length);
  for (const [state, row] of policy.entries()) flat.set(row, state * actions.length);
  return { ...rest, policy: flat, stateValues: Float64Array.from(stateValues) };
}

export function unpackResult(packed: PackedResult, { states, actions }: Mdp): JobResult {
  const blank = Array.from(actions, () => 0);
  const stateValues = Array.from(packed.stateValues);
  const policy = stateValues.map((_, state) => {
    const row = blank.slice();
    for (let action = 0; action < row.length; action++) row[action] = packed.policy[state * row.length + action];
    return row;
  });
  return { ...packed, policy, stateValues, states, actions };
}

export type Reply =
  /** `listening`: the worker will notice if the flag is raised. */
  | { readonly type: "progress"; readonly records: Progress[]; readonly listening: boolean }
  | { readonly type: "result"; readonly result: PackedResult }
  | { readonly type: "certificate"; readonly certificate: Certificate }
  | { readonly type: "refusal"; readonly code: ErrorCode; readonly message: string }
  | { readonly type: "failure"; readonly error: unknown };
