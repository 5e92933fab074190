import { confidenceSet, createMdp, type Result, RobustMdpError, simulate, solve } from "robust-mdp";
import { machineReplacement } from "robust-mdp/examples";
import { writePolicy } from "robust-mdp/formats";
import { renderReport } from "robust-mdp/report";
import { batch } from "robust-mdp/workers";

const { model, policy } = machineReplacement();
const mdp = createMdp(model);
const uncertainty = confidenceSet(mdp, simulate(mdp, policy, { steps: 100 }));
const [result]: Result[] = await batch([{ task: "solve", mdp, uncertainty }]);

export const texts: string[] = [
  writePolicy(result),
  renderReport({ mdp, task: "solve", runs: [{ result, uncertainty }] }),
];
export const codeOf = (error: unknown): string | false => error instanceof RobustMdpError && error.code;

// @ts-expect-error There is no such kind.
solve(mdp, { kind: "l3", radius: 1 });
// @ts-expect-error An evaluation needs a policy.
batch([{ task: "evaluate", mdp }]);
