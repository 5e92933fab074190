// npm run bench -- [GROUP…] [--rounds N] [--json FILE]: prints Markdown tables, and writes the raw figures as JSON.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { balls, budget } from "./balls.js";
import { bounds } from "./bounds.js";
import { commands } from "./commands.js";
import { demand, events } from "./events.js";
import { type Group, type Measurements, markdown, type Target } from "./harness.js";
import { labels } from "./labels.js";
import { linear } from "./linear.js";
import { peers } from "./peers.js";
import { distances, paper, slow } from "./problems.js";
import { questions } from "./questions.js";
import { routines } from "./routines.js";
import { scenarios } from "./scenarios.js";
import { subproblem } from "./subproblem.js";
import { cold, scale, workers } from "./system.js";

const GROUPS: Record<string, Group> = {
  peers,
  commands,
  bounds,
  balls,
  budget,
  events,
  demand,
  questions,
  scenarios,
  distances,
  slow,
  labels,
  paper,
  scale,
  cold,
  workers,
  linear,
  routines,
  subproblem,
};

function runSide(group: string, side: string): Measurements {
  const command = [...process.execArgv, "--expose-gc", process.argv[1], group, "--side", side];
  return JSON.parse(
    execFileSync(process.execPath, command, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }),
  );
}

/** A shared machine has slow spells of many seconds, so the sides take turns, and each case keeps its fastest round. */
function runSides(group: string, rounds: number): Record<string, Measurements> {
  const sides: Record<string, Measurements> = {};
  for (let round = 0; round < rounds; round++) {
    for (const side of Object.keys(GROUPS[group].sides)) {
      const best = sides[side] ?? {};
      for (const [name, measurement] of Object.entries(runSide(group, side))) {
        if (!(best[name]?.milliseconds <= measurement.milliseconds)) best[name] = measurement;
      }
      sides[side] = best;
    }
  }
  return sides;
}

function runGroups(names: readonly string[], rounds: number, file: string): void {
  execFileSync(process.execPath, ["build/build.mjs"], { stdio: "inherit" });
  const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node ${process.versions.node}`;
  console.log(`${machine}\n`);
  const groups: Record<string, unknown> = {};
  const targets: Target[] = [];
  for (const name of names) {
    try {
      const sides = runSides(name, rounds);
      const report = GROUPS[name].report(sides);
      for (const table of report.tables) console.log(markdown(table));
      targets.push(...(report.targets ?? []));
      groups[name] = { sides, tables: report.tables };
    } catch (error) {
      console.error(`The group ${name} failed. ${error instanceof Error ? error.message : error}\n`);
      process.exitCode = 1;
    }
  }
  const rows = targets.map(({ name, target, measured, met }) => [name, target, measured, met ? "yes" : "**no**"]);
  if (rows.length > 0) console.log(markdown({ title: "Targets", header: ["What", "Target", "Measured", "Met"], rows }));
  writeFileSync(file, `${JSON.stringify({ machine, targets, groups }, null, 2)}\n`);
  console.log(`Wrote ${file} after ${Math.round(process.uptime())} s.`);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    json: { type: "string", default: "build/generated/bench.json" },
    rounds: { type: "string", default: "1" },
    side: { type: "string" },
  },
});
const unknown = positionals.find((name) => !Object.hasOwn(GROUPS, name));
if (unknown !== undefined) {
  console.error(`There is no group "${unknown}". The groups are: ${Object.keys(GROUPS).join(", ")}.`);
  process.exitCode = 2;
} else if (values.side) console.log(JSON.stringify(await GROUPS[positionals[0]].sides[values.side]()));
else
  runGroups(
    positionals.length > 0 ? positionals : Object.keys(GROUPS),
    Math.max(1, Number(values.rounds) || 1),
    values.json,
  );
