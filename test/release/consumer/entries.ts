// The entries beside the main one, and the files that a host may serve itself.
import { createMdp, evaluate, type Progress, stateValues, useWasmModule } from "robust-mdp";
import {
  type Example,
  type GarnetOptions,
  type GridWorldOptions,
  garnet,
  gridWorld,
  gridWorldEllipsoid,
  type MachineReplacement,
  machineReplacement,
} from "robust-mdp/examples";
import {
  fromGymnasium,
  fromMdptoolbox,
  fromQuantEcon,
  type GymnasiumModel,
  type LogOptions,
  type LogTable,
  type MdptoolboxModel,
  type Problem,
  type ProblemOptions,
  type QuantEconModel,
  type ReadOptions,
  readInitial,
  readLog,
  readPolicy,
  readProblem,
  type Source,
  writeLog,
  writePolicy,
} from "robust-mdp/formats";
import { type ReportInput, type ReportRun, renderReport } from "robust-mdp/report";
import {
  type AsyncOptions,
  type BatchOptions,
  batch,
  evaluate as evaluateInWorker,
  type Job,
  type JobResult,
  solve as solveInWorker,
  useWorkerScript,
} from "robust-mdp/workers";
import { observations, steps } from "./logs.js";
import { labels, mdp, policy, readModel } from "./models.js";
import { l1, readProgress, readResult } from "./solvers.js";

/** The test supplies the bytes of `robust-mdp/robust-mdp.wasm`. */
declare const wasmBytes: Uint8Array<ArrayBuffer>;
useWasmModule(new WebAssembly.Module(wasmBytes));

const grid: GridWorldOptions = { size: 3, discount: 0.8 };
const random: GarnetOptions = {
  states: 4,
  actions: 2,
  successors: 2,
  discount: 0.7,
  objective: "reward",
  policyLevels: 3,
  seed: 5,
};
const machine: MachineReplacement = machineReplacement();
const examples: Example[] = [gridWorld(), gridWorld(grid), garnet({ states: 3 }), garnet(random), machine];

const extras = { initial: [1, 0], ...labels };
const rows = [
  [0.9, 0.1],
  [0.2, 0.8],
];
const toolbox: MdptoolboxModel = { P: [rows, rows], R: [1, 2], discount: 0.5, ...extras };
const byState: QuantEconModel = {
  Q: [rows, rows],
  R: [
    [1, null],
    [2, 3],
  ],
  beta: 0.5,
  ...extras,
};
const byPair: QuantEconModel = { Q: rows, R: [1, 2], s_indices: [0, 1], a_indices: [0, 1], discount: 0.5 };
const outcomes = [
  [0.5, 0, 1, false],
  [0.5, 1, 2, false],
];
const gymnasium: GymnasiumModel = {
  P: { 0: { 0: outcomes, 1: outcomes }, 1: [outcomes, outcomes] },
  discount: 0.5,
  ...extras,
};

const table = "state;action;next;probability;cost\na;go;a;1;1,500\n";
const bytes = new TextEncoder().encode(table);
async function* pieces(): AsyncIterable<string> {
  yield table;
}
const sources: Source[] = [
  table,
  bytes,
  await new Blob([table]).arrayBuffer(),
  new Blob([table]),
  new Blob([table]).stream(),
  pieces(),
];
const warnings: string[] = [];
const reading: ReadOptions = {
  name: "a.csv",
  decimal: "comma",
  encoding: "utf-8",
  onWarning: (text) => warnings.push(text),
};
const asProblem: ProblemOptions = { ...reading, discount: 0.5, defaultDiscount: 0.9 };
const asLog: LogOptions = { ...reading, mdp };
const problems: Problem[] = await Promise.all(sources.map((source) => readProblem(source, asProblem)));
const stored = {
  model: { transitions: [[[1]]], costs: [1] },
  uncertainty: { kind: "kl", radius: 1 },
  policy: "uniform",
};
const problem: Problem = await readProblem(JSON.stringify(stored), { defaultDiscount: 0.9 });
const logText = [...writeLog(mdp, steps)].join("");

function readTable({ state, action, next, states, actions, weight, line, cost, reward, initial }: LogTable) {
  const names: Record<string, readonly string[]> = { state, action, next, states, actions };
  const numbers: Record<string, readonly number[] | undefined> = { weight, line, cost, reward, initial };
  return { ...names, ...numbers };
}

const progress: Progress[] = [];
const { signal } = new AbortController();
const inWorker: AsyncOptions = { signal, tolerance: 1e-9, onProgress: (record) => progress.push(record) };
const jobs: Job[] = [
  { task: "solve", mdp, uncertainty: l1, options: { tolerance: 1e-9 } },
  { task: "evaluate", mdp, policy, log: observations, confidence: { level: 0.9 } },
];
const [watched, ended] = [new Set<number>(), [] as [number, number][]];
const inBatch: BatchOptions = {
  workers: 1,
  signal,
  onProgress: ({ iteration }, index) => iteration >= 0 && watched.add(index),
  onResult: ({ value }, index) => ended.push([index, value]),
};
const solved = await solveInWorker(mdp, l1, inWorker);
const evaluated = await evaluateInWorker(mdp, policy, l1, { signal });
const results: JobResult[] = await batch(jobs, inBatch);
useWorkerScript("worker.js");
useWorkerScript(new URL("file:///worker.js"));

const run: ReportRun = { result: solved, uncertainty: l1, progress };
const report: ReportInput = { mdp, task: "solve", runs: [run], title: "The title", notes: ["The note."] };
const pages: string[] = [renderReport(report), renderReport({ mdp, task: "evaluate", runs: [{ result: evaluated }] })];

export const answers = {
  examples: examples.map(({ model, policy }) => stateValues(createMdp(model), policy)),
  ellipsoids: [
    gridWorldEllipsoid(0.1).radius,
    evaluate(createMdp(examples[1].model), "uniform", gridWorldEllipsoid(0.01, grid)).value,
  ],
  structure: machine.structure.directions.length,
  layouts: [fromMdptoolbox(toolbox), fromQuantEcon(byState), fromQuantEcon(byPair), fromGymnasium(gymnasium)].map(
    readModel,
  ),
  sources: problems.map((each) => stateValues(each.mdp, "uniform")),
  readProblem: [problem.mdp.discount, problem.uncertainty, problem.policy],
  readLog: [
    await readLog(logText),
    await readLog(logText, asLog),
    await readLog("state,action,reward,done\na,go,1,false\nb,go,2,true\n"),
  ].map(readTable),
  readPolicy: (await readPolicy("state,action\ngood,run\nworn,repair\n", mdp, reading)) satisfies number[][],
  readInitial: (await readInitial("state,probability\nworn,1\n", mdp, reading)).initial,
  writeLog: logText,
  writePolicy: writePolicy({ policy: solved.policy, ...labels }) satisfies string,
  workers: { solved: readResult(solved), evaluated: evaluated.value, progress: readProgress(progress[0]) },
  batch: {
    values: results.map(({ value }) => value),
    level: results[1].confidenceSet?.statistics.level,
    ended,
    watched: [...watched],
  },
  renderReport: [...pages.map((page) => /^<!doctype html>/i.test(page)), /The title.*The note\./s.test(pages[0])],
};
