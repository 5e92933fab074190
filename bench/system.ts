// What a whole process sees: time and memory at ten times the size, the cold start, and two workers against one.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { garnet } from "../src/examples/index.js";
import type { ModelInput } from "../src/index.js";
import {
  atLeast,
  atMost,
  built,
  expectAnswer,
  figure,
  type Group,
  type Measurements,
  measure,
  speedUp,
  summarize,
  time,
} from "./harness.js";
import { PEER_PROBLEMS } from "./peers.js";
import { grid } from "./slow-models.js";

/** The resident size once the garbage is gone. Buffers are freed on another thread, so that takes a moment. */
async function settledMemory(): Promise<number> {
  for (let round = 0; round < 2; round++) {
    globalThis.gc?.();
    await new Promise((resolve) => setTimeout(resolve, 150));
  }
  return process.memoryUsage.rss();
}

/**
 * The answer of `memory` is bytes per transition: the model's arrays, and all that the first solve adds to the
 * process. WebAssembly never gives memory back, so that is its peak.
 */
async function footprint(build: () => ModelInput, radius: number): Promise<Measurements> {
  const { createMdp, solve } = await built();
  const set = { kind: "l1", radius } as const;
  // Compiled code is no part of a problem's memory.
  const warmUp = createMdp(garnet({ states: 300, successors: 10 }).model);
  for (let round = 0; round < 20; round++) solve(warmUp, set);
  const mdp = createMdp(build());
  const before = await settledMemory();
  const start = performance.now();
  solve(mdp, set);
  const first = performance.now() - start;
  const added = process.memoryUsage.rss() - before;
  const own = Object.values(mdp.layout).reduce((sum, array) => sum + (array?.byteLength ?? 0), 0);
  return {
    memory: summarize([first], (own + added) / mdp.layout.next.length),
    solve: measure(() => solve(mdp, set).value, 1000),
  };
}

const [SMALL, LARGE] = PEER_PROBLEMS.filter(({ successors, scope }) => successors === 10 && scope === "pair");
const NAMES = {
  small: "Garnet, 1 million transitions",
  large: "Garnet, 10 million transitions",
  grid: "GridWorld, 300 × 300, γ = 0.999",
};

export const scale: Group = {
  sides: {
    small: () => footprint(() => garnet({ states: SMALL.states, successors: 10 }).model, SMALL.radius),
    large: () => footprint(() => garnet({ states: LARGE.states, successors: 10 }).model, LARGE.radius),
    grid: () => footprint(() => grid(300, 0.999), 0.05),
  },

  report(sides) {
    const { small, large } = sides;
    expectAnswer(NAMES.small, small.solve, SMALL.value);
    expectAnswer(NAMES.large, large.solve, LARGE.value);
    const named = Object.entries(NAMES).map(([side, name]) => ({
      name,
      solve: sides[side].solve,
      memory: sides[side].memory,
    }));
    const rows = named.map(({ name, solve, memory }) => [name, time(memory), time(solve), figure(memory.answer)]);
    const header = ["`solve`, `l1` by pair", "First call", "Later calls", "Peak bytes per transition"];
    const targets = [
      atMost("Ten times the transitions: time", speedUp(large.solve, small.solve), 15, "×"),
      atMost("Ten times the transitions: memory", (10 * large.memory.answer) / small.memory.answer, 11, "×"),
      ...named.slice(1).map(({ name, memory }) => atMost(`Peak per transition: ${name}`, memory.answer, 64, " bytes")),
    ];
    return { tables: [{ title: "Size and memory", header, rows }], targets };
  },
};

/** Two states that swap at cost 1 or stay at cost 2. Swapping is best whatever the adversary does: 1/(1 − γ) = 10. */
const SCRIPTS = {
  empty: "console.log(10);",
  solving: `
    import { createMdp, solve } from "robust-mdp";
    const transitions = [[[0.1, 0.9], [0.9, 0.1]], [[0.9, 0.1], [0.1, 0.9]]];
    const mdp = createMdp({ discount: 0.9, transitions, costs: [[1, 2], [1, 2]] });
    console.log(solve(mdp, { kind: "l1", radius: 0.1 }).value);`,
};

export const cold: Group = {
  sides: {
    ours() {
      const scripts = Object.entries(SCRIPTS).map(([name, source]) => {
        const file = `build/generated/cold-${name}.mjs`;
        writeFileSync(file, source);
        return { name, file, times: [] as number[], answer: 0 };
      });
      for (let run = 0; run < 30; run++) {
        for (const script of scripts) {
          const start = performance.now();
          script.answer = Number(execFileSync(process.execPath, [script.file], { encoding: "utf8" }));
          script.times.push(performance.now() - start);
        }
      }
      return Object.fromEntries(scripts.map(({ name, times, answer }) => [name, summarize(times, answer)]));
    },
  },

  report({ ours: { empty, solving } }) {
    expectAnswer("The first solve", solving, 10);
    const milliseconds = solving.milliseconds - empty.milliseconds;
    const rows = [[time(empty), time(solving), time({ milliseconds })]];
    const table = { title: "Cold start", header: ["An empty script", "Import and first solve", "Difference"], rows };
    return { tables: [table], targets: [atMost("Import and a first tiny solve", milliseconds, 25, " ms")] };
  },
};

const JOBS = 48;

export const workers: Group = {
  sides: {
    async ours() {
      const { createMdp } = await built();
      const { batch } = await built<typeof import("../src/workers/index.js")>("/workers");
      const mdp = createMdp(garnet({ states: 3000, successors: 10 }).model);
      const jobs = Array.from({ length: JOBS }, (_, job) => ({
        task: "solve" as const,
        mdp,
        uncertainty: { kind: "l1", scope: "state", radius: 0.2 + job / JOBS } as const,
      }));
      const times: number[][] = [[], []];
      const answers = [0, 0];
      for (let run = 0; run < 6; run++) {
        const start = performance.now();
        const results = await batch(jobs, { workers: 1 + (run % 2) });
        times[run % 2].push(performance.now() - start);
        answers[run % 2] = results.reduce((sum, { value }, job) => sum + (job + 1) * value, 0);
      }
      return { one: summarize(times[0], answers[0]), two: summarize(times[1], answers[1]) };
    },
  },

  report({ ours: { one, two } }) {
    expectAnswer("The batch on two workers", two, one.answer, 0);
    const rows = [[`${JOBS} radii, Garnet 3,000 × 10, \`l1\` by state`, time(one), time(two)]];
    const table = { title: "Workers", header: ["Batch", "One worker", "Two workers"], rows };
    return { tables: [table], targets: [atLeast("Two workers against one", speedUp(one, two), 1.7, "×")] };
  },
};
