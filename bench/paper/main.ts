// Reruns the experiments of Li, Kuhn and Sutter, and prints the tables of docs/experiments.md.
import { cpus } from "node:os";
import { Argument, Command, InvalidArgumentError } from "commander";
import { coverageExperiment } from "./coverage.js";
import { garnetExperiment } from "./garnet.js";
import { gridWorldExperiment } from "./grid-world.js";
import { guaranteeExperiment } from "./guarantees.js";
import { machineExperiment } from "./machine.js";
import { timed } from "./table.js";

const EXPERIMENTS: Record<string, (runs?: number) => void> = {
  gridworld: gridWorldExperiment,
  garnet: garnetExperiment,
  machine: machineExperiment,
  coverage: coverageExperiment,
  guarantees: guaranteeExperiment,
};

function readRuns(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 2) return Number(text);
  throw new InvalidArgumentError("It must be a whole number of at least 2.");
}

new Command("npm run paper --")
  .addArgument(new Argument("[experiments...]", "all by default").choices(Object.keys(EXPERIMENTS)))
  .option("--runs <count>", "seeds, models or logs for each cell (20, 3, 50, 400 and 400 by default)", readRuns)
  .action((names: string[], { runs }: { runs?: number }) => {
    for (const name of names.length > 0 ? names : Object.keys(EXPERIMENTS)) {
      const { milliseconds } = timed(() => EXPERIMENTS[name](runs));
      console.log(`The ${name} experiment took ${(milliseconds / 1000).toFixed(0)} s of processor time.\n`);
    }
    console.log(`In all ${process.uptime().toFixed(0)} s, on Node ${process.versions.node} and ${cpus()[0]?.model}.`);
  })
  .parse();
