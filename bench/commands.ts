// Whole commands on files of a million rows, from the start of the process to its exit.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  historyLog,
  modelTable,
  prismModel,
  spreadsheetTable,
  stormModel,
  transitionLog,
  writeLines,
} from "./files.js";
import { atMost, expectAnswer, figure, type Group, type Measurements, summarize, time } from "./harness.js";
import { MILLION_ROWS } from "./peers.js";

const RUNS = 5;
const STEPS = 1_000_000;
const { states, radius, value } = MILLION_ROWS;
const SOLVE = ["solve", "--discount", "0.95", "--set", "l1", "--radius", String(radius)];
const LEARN = ["learn", "--discount", "0.95", "--log"];

interface Case {
  readonly name: string;
  readonly file: string;
  readonly lines: () => Iterable<string>;
  /** The file comes after these. */
  readonly command: readonly string[];
  readonly expected?: number;
}

const CASES: readonly Case[] = [
  { name: "Model table", file: "model.csv", lines: () => modelTable(states), command: SOLVE, expected: value },
  {
    name: "The same with quoted labels, decimal commas and CRLF",
    file: "sheet.csv",
    lines: () => spreadsheetTable(states),
    command: SOLVE,
    expected: value,
  },
  {
    name: "The same as Storm's `.drn`",
    file: "model.drn",
    lines: () => stormModel(states),
    command: SOLVE,
    expected: value,
  },
  {
    name: "PRISM's `.tra` with intervals, 10 steps to a goal",
    file: "model.tra",
    lines: () => prismModel(states),
    command: ["solve", "--goal", "1", "--horizon", "10"],
  },
  { name: "Log of transitions", file: "log.csv", lines: () => transitionLog(STEPS), command: LEARN },
  { name: "Log of dated histories", file: "histories.csv", lines: () => historyLog(STEPS), command: LEARN },
  { name: "Log whose rewards all differ", file: "noisy.csv", lines: () => transitionLog(STEPS, 0.1), command: LEARN },
];

/** It only splits a table into cells and numbers, and takes about as long as craam2 with its default parameters. */
const YARDSTICK = `
  import { readFileSync } from "node:fs";
  let value = 0;
  for (const line of readFileSync(process.argv[1], "utf8").split("\\n").slice(1))
    for (const cell of line.split(",")) value += Number(cell);
  console.log(JSON.stringify({ value }));`;

/** Prints how long the library takes from a file to a model or a log's counts, in its first call. */
const READING = `
  import { openSync, readSync } from "node:fs";
  import { readLog, readProblem } from "robust-mdp/formats";
  const [name, task] = process.argv.slice(1);
  async function* chunks(file, buffer) {
    for (let length; (length = readSync(file, buffer)) > 0; ) yield buffer.subarray(0, length);
  }
  const start = performance.now();
  const source = chunks(openSync(name), new Uint8Array(1 << 18));
  const question = name.endsWith(".tra") ? { goal: ["1"] } : { discount: 0.95 };
  await (task === "learn" ? readLog(source, { name }) : readProblem(source, { name, ...question }));
  console.log(JSON.stringify({ value: performance.now() - start }));`;

const script = (source: string, ...parameters: string[]): string[] => [
  "--input-type=module",
  "-e",
  source,
  ...parameters,
];

function run(parameters: readonly string[]): { readonly milliseconds: number; readonly output: string } {
  // Loading extra certificates can double the start of a process.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: "" };
  const start = performance.now();
  const output = execFileSync(process.execPath, parameters, {
    encoding: "utf8",
    env,
    stdio: "pipe",
    maxBuffer: 1 << 28,
  });
  return { milliseconds: performance.now() - start, output };
}

const answerOf = (parameters: readonly string[]): number => JSON.parse(run(parameters).output).value;
const repeat = (measure: () => number): number[] => Array.from({ length: RUNS }, measure);

function measureCase({ name, file, lines, command, expected }: Case, folder: string): Measurements {
  const path = join(folder, file);
  writeLines(path, lines());
  const whole = ["dist/cli.js", ...command, path];
  const megabytes = statSync(path).size / 1e6;
  const answer = expected === undefined ? 0 : answerOf([...whole, "--json"]);
  return {
    [name]: summarize(
      repeat(() => run(whole).milliseconds),
      answer,
    ),
    [file]: summarize(
      repeat(() => answerOf(script(READING, path, command[0]))),
      megabytes,
    ),
    ...(name === CASES[0].name && {
      yardstick: summarize(
        repeat(() => run(script(YARDSTICK, path)).milliseconds),
        megabytes,
      ),
    }),
  };
}

export const commands: Group = {
  sides: {
    ours() {
      const folder = mkdtempSync(join(tmpdir(), "robust-mdp-"));
      try {
        return Object.assign({}, ...CASES.map((each) => measureCase(each, folder)));
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
  },

  report({ ours }) {
    const { yardstick } = ours;
    /** Milliseconds for a megabyte. */
    const rate = (file: string): number => ours[file].milliseconds / ours[file].answer;
    const rows = CASES.map(({ name, file, command, expected }) => {
      if (expected !== undefined) expectAnswer(name, ours[name], expected);
      const size = `${Math.round(ours[file].answer)} MB`;
      return [name, size, `\`${command[0]}\``, time(ours[name]), time(ours[file]), figure(rate(file))];
    });
    rows.push(["The yardstick, on the model table", rows[0][1], "", time(yardstick), "", figure(rate("yardstick"))]);
    const header = ["File", "Size", "Command", "Whole command", "Reading", "Reading, ms per MB"];
    const targets = [
      atMost(
        "The whole command on a table",
        ours[CASES[0].name].milliseconds / yardstick.milliseconds,
        0.5,
        " yardsticks",
      ),
      ...CASES.map(({ name, file }) =>
        atMost(`Reading, per byte: ${name}`, rate(file) / rate("yardstick"), 0.5, " yardsticks"),
      ),
    ];
    return { tables: [{ title: "Whole commands", header, rows }], targets };
  },
};
