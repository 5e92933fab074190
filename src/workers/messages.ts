// What passes between a caller and its worker.
import type { ErrorCode } from "../errors.js";
import type { Mdp } from "../model/types.js";
import type { Progress } from "../solvers/types.js";
import type { FlagHandle } from "./stop-flag.js";
import type { Job, JobResult } from "./types.js";

export interface Request {
  /** Its `mdp` is left out where the worker has it from the job before. */
  readonly job: Job | (Omit<Job, "mdp"> & { readonly mdp?: Mdp });
  /** Given where the caller wants progress, or cannot end the worker by force. */
  readonly flag?: FlagHandle;
  /** The number of the progress record, from 1, at which the run stops. */
  readonly stopAt?: number;
}

export type Reply =
  /** `listening`: the worker will notice if the flag is raised. */
  | { readonly type: "progress"; readonly records: Progress[]; readonly listening: boolean }
  | { readonly type: "result"; readonly result: Omit<JobResult, "states" | "actions"> }
  | { readonly type: "refusal"; readonly code: ErrorCode; readonly message: string }
  | { readonly type: "failure"; readonly error: unknown };
