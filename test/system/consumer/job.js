// The job that every runtime does. It uses every entry, and returns plain data to compare.
import { confidenceSet, createMdp, evaluate, RobustMdpError, simulate, solve } from "robust-mdp";
import { gridWorld, gridWorldEllipsoid, machineReplacement } from "robust-mdp/examples";
import { readLog, readProblem, writePolicy } from "robust-mdp/formats";
import { renderReport } from "robust-mdp/report";
import * as workers from "robust-mdp/workers";
import { packed } from "./packed.js";

const figures = ({ value, bounds, status, stateValues }) => ({ value, bounds, status, stateValues });

export async function job() {
  const { model, policy } = machineReplacement();
  const mdp = createMdp(model);
  const grid = createMdp(gridWorld().model);
  const ellipsoid = gridWorldEllipsoid(10);
  const sets = ["l1", "l2", "kl", "burg"].map((kind) => ({ kind, radius: 0.1, scope: "state" }));
  const coupled = { kind: "l1", radius: 0.2, scope: "model" };
  const learned = confidenceSet(mdp, simulate(mdp, policy, { steps: 2000 }));
  const table = await readProblem("state;action;next_state;probability;cost\na;go;a;0,5;1\na;go;b;0,5;1\n", {
    discount: 0.9,
  });
  const robust = solve(mdp, coupled);

  const endless = (options) =>
    workers.evaluate(grid, "uniform", ellipsoid, {
      method: "langevin",
      maxIterations: 1e9,
      timeLimit: 1000,
      ...options,
    });
  const controller = new AbortController();
  const aborted = await endless({ signal: controller.signal, onProgress: () => controller.abort() }).catch(
    (error) => error,
  );
  const refused = await workers.solve(mdp, { kind: "l1", radius: -1 }).catch((error) => error);
  return {
    solved: sets.map((set) => figures(solve(mdp, set))),
    batch: (await workers.batch(sets.map((uncertainty) => ({ task: "solve", mdp, uncertainty })))).map(figures),
    robust: figures(robust),
    robustInWorker: figures(await workers.solve(mdp, coupled)),
    ellipsoid: figures(evaluate(grid, "uniform", ellipsoid, { method: "frank-wolfe" })),
    learned: figures(evaluate(mdp, policy, learned, { method: "frank-wolfe" })),
    packed: await Promise.all(
      packed.map(async (text) => (await readLog(Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0)))).weight),
    ),
    policyFile: writePolicy(solve(table.mdp)),
    charts: renderReport({ mdp, task: "solve", runs: [{ result: robust, uncertainty: coupled }] }).includes("<svg"),
    stoppedAtOnce: figures(await endless({ onProgress: () => false })),
    stoppedLater: (await endless({ onProgress: ({ seconds }) => seconds < 0.5 })).status,
    aborted: aborted.name,
    refused: refused instanceof RobustMdpError && refused.code,
  };
}
