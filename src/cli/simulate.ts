// The command `simulate`.
import { writeLog } from "../formats/index.js";
import { simulate } from "../index.js";
import { DEFAULT_STEPS, type SimulateFlags } from "./flags.js";
import { Inputs } from "./inputs.js";
import { checkDestination, print, writeFiles } from "./outputs.js";

export async function runSimulate(model: string, flags: SimulateFlags): Promise<void> {
  const { steps = DEFAULT_STEPS, episodeLength, seed, out = "-" } = flags;
  const inputs = new Inputs(model, flags);
  const destination = out === "-" ? undefined : checkDestination(out, inputs.paths);
  if (flags.discount !== undefined) inputs.warn("--discount has no effect on a simulated log.");
  const problem = await inputs.problem(model, 0);
  const mdp = await inputs.withInitial(problem.mdp);
  const policy = await inputs.policy(problem);
  const lines = writeLog(
    mdp,
    inputs.blaming(() =>
      simulate(mdp, policy, { steps, episodeLength: episodeLength ?? (mdp.horizon || undefined), seed }),
    ),
  );
  await (destination ? writeFiles([[destination, lines]]) : print(lines));
}
