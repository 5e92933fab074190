// The text routines are only a shortcut: with and without them a file gives the same bits, warnings and errors.
import { afterAll, expect, it, vi } from "vitest";
import { readLog, readProblem } from "../../src/formats/index.js";
import { pick, range, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";
import { inChunks } from "./support.js";

const shortcut = vi.hoisted(() => ({ isOn: true, lines: 0 }));

vi.mock("../../src/wasm/text.js", async (original) => {
  const text = await original();
  const routines = text.textRoutines();
  for (const name of ["splitRows", "splitLines"]) {
    const split = routines[name].bind(routines);
    routines[name] = (...parameters) => {
      const lines = split(...parameters);
      shortcut.lines += lines;
      return lines;
    };
  }
  return { ...text, textRoutines: () => (shortcut.isOn ? routines : undefined) };
});
afterAll(() => vi.doUnmock("../../src/wasm/text.js"));

const SEEDS = seeds(120, 24);
const DAMAGE = [
  ..."\",;\t \n\r#%/-+.:'`[]019e\0é",
  "",
  "\n\n",
  "NaN",
  "1e999",
  "1,234",
  "1.234",
  "007",
  '""',
  "\n# a\n",
];

const whole = (random, count) => Math.floor(count * random());

function damaged(random, text) {
  let result = text;
  for (let edits = random() < 0.5 ? 0 : 1 + whole(random, 3); edits > 0; edits--) {
    const at = whole(random, result.length);
    const insert = random() < 0.2 ? `${pick(random, result.split("\n", 3))}\n` : pick(random, DAMAGE);
    result = result.slice(0, at) + insert + result.slice(at + whole(random, 3));
  }
  return result;
}

/** Some of the forms, so that a file may have one alone or a mixture. */
function someOf(random, forms) {
  const chosen = range(1 + whole(random, 3), () => pick(random, forms));
  return (value) => pick(random, chosen)(value);
}

const LABELS = [
  String,
  (id) => `s${id}`,
  (id) => `level ${id} of many`,
  (id) => `usé ${id}`,
  (id) => `${id}.0`,
  (id) => `#${id}`,
  (id) => `${4_194_300 + id}`,
  (id) => `-${id + 1}`,
  (id) => `a,${id};b`,
];
const NUMBERS = [
  String,
  (value) => value.toFixed(3),
  (value) => value.toFixed(20),
  (value) => value.toExponential(),
  (value) => value.toExponential(4).toUpperCase(),
  (value) => `${(100 * value).toFixed(3)}%`,
  (value) => ` ${value}`,
];

/** A writer of rows in one of the ways that programs write them. */
function dialect(random) {
  const delimiter = pick(random, [",", ",", ";", "\t"]);
  const mark = delimiter !== "," && random() < 0.5 ? "," : ".";
  const quoting = pick(random, [0, 0, 0.3, 1]);
  const end = pick(random, ["\n", "\n", "\r\n", "\r"]);
  const named = random() < 0.1;
  const spell = someOf(random, NUMBERS);
  const quoted = (cell) => (cell.includes(delimiter) || random() < quoting ? `"${cell}"` : cell);
  return {
    number: (value) => spell(value).replace(".", mark),
    write: (rows) =>
      rows
        .map((cells, row) => [...(named && row ? [`${row}`] : []), ...cells].map(quoted).join(delimiter) + end)
        .join(""),
  };
}

/** A few files pass the 64 KB of a file's head, beyond which ASCII is not decoded. */
const size = (random, small, large) => (random() < 0.15 ? large : 2 + whole(random, small));

/** The rows of a chain with eighths as probabilities, which every spelling keeps. */
function transitions(random, states) {
  return range(states).flatMap((state) =>
    range(2).flatMap((action) => {
      const share = (1 + whole(random, 7)) / 8;
      const next = whole(random, states - 1);
      const amount = (random() - 0.3) * 10 ** whole(random, 6);
      return [share, 1 - share].map((probability, step) => ({ state, action, next: next + step, probability, amount }));
    }),
  );
}

function modelTable(random) {
  const { number, write } = dialect(random);
  const [label, action] = [pick(random, LABELS), pick(random, LABELS)];
  const rows = transitions(random, size(random, 30, 700)).map((row) => [
    label(row.state),
    action(row.action),
    label(row.next),
    number(row.probability),
    number(row.amount),
  ]);
  if (random() < 0.3) rows.reverse();
  return write([["state", "action", "next_state", "probability", "cost"], ...rows]);
}

const iso = (step) => new Date(step * 8 * 3_600_000).toISOString();
const TIMES = [
  String,
  (step) => iso(3 * step).slice(0, 10),
  (step) => iso(step),
  (step) => iso(step).slice(0, 19).replace("T", " "),
  (step) => `${iso(step).slice(0, 16)}+02:00`,
  (step) => `${1 + Math.floor(step / 2)}/1/2024 9:30 ${step % 2 ? "PM" : "AM"}`,
  (step) => `${step % 24}:05`,
  (step) => `Week ${step}`,
];

function logTable(random) {
  const { number, write } = dialect(random);
  const [label, time] = [pick(random, LABELS), pick(random, TIMES)];
  const [no, yes] = pick(random, [
    ["False", "True"],
    ["0", "1"],
    ["", "yes"],
  ]);
  const dropped = pick(random, [["next_state"], ["next_state", "terminated"], ["time"], ["shift"], []]);
  const columns = { state: "state+shift" };
  const steps = 3 + whole(random, 26);
  const rows = range(size(random, 10, 150) * steps, (row) => ({
    episode: `e${Math.floor(row / steps)}`,
    time: time(row % steps),
    state: label(whole(random, 5)),
    shift: pick(random, ["day", "night"]),
    action: label(whole(random, 2)),
    reward: number(whole(random, 2) ? 1.5 : random()),
    next_state: label(whole(random, 5)),
    terminated: row % steps === steps - 1 ? yes : no,
  }));
  const names = Object.keys(rows[0]).filter((name) => !dropped.includes(name));
  const isJoined = dropped.includes("next_state") && random() < 0.5;
  return [write([names, ...rows.map((row) => names.map((name) => row[name]))]), isJoined ? { columns } : {}];
}

function checkerFile(random, extension) {
  const states = size(random, 30, 1200);
  const rows = transitions(random, states);
  const spell = someOf(random, [String, (value) => value.toExponential(), (value) => `${8 * value}/8`]);
  const width = pick(random, [0, 1 / 16]);
  const gap = pick(random, ["", " "]);
  const value = ({ probability }) =>
    width ? `[${spell(probability - width)},${gap}${spell(probability + width)}]` : spell(probability);
  const name = pick(random, [() => "", (action) => ` a${action}`, (action) => (action ? " a_long_action_name" : "")]);
  const lines =
    extension === "tra"
      ? [
          `${states} ${2 * states} ${rows.length}`,
          ...rows.map((row) => `${row.state} ${row.action} ${row.next} ${value(row)}${name(row.action)}`),
        ]
      : [
          `@type: MDP\n@parameters\n\n@reward_models\nr\n@nr_states\n${states}\n@model`,
          ...rows.flatMap((row, index) => [
            ...(index % 4 ? [] : [`state ${row.state} [0]`]),
            ...(index % 2 ? [] : [`\taction ${row.action} [${row.amount}]`]),
            `\t\t${row.next} : ${value(row)}`,
          ]),
        ];
  return lines.join(pick(random, ["\n", "\r\n"]));
}

const KINDS = {
  "a model's table": (random) => [readProblem, modelTable(random), { discount: 0.9 }],
  "a log": (random) => [readLog, ...logTable(random)],
  "PRISM's file": (random) => [readProblem, checkerFile(random, "tra"), { name: "a.tra", goal: ["0"] }],
  "Storm's file": (random) => [readProblem, checkerFile(random, "drn"), { name: "a.drn", discount: 0.9 }],
};

/** Doubles print as the shortest text that gives their bits back, but for the sign of 0. */
const exactly = (_, value) => (ArrayBuffer.isView(value) ? [...value] : Object.is(value, -0) ? "-0" : value);

async function outcome(read, source, options, isOn) {
  shortcut.isOn = isOn;
  const warnings = [];
  try {
    const value = await read(source, { ...options, onWarning: (message) => warnings.push(message) });
    return { value: JSON.stringify(value, exactly), warnings };
  } catch (error) {
    return { error: `${error.code}: ${error.message}`, warnings };
  }
}

it.each(Object.keys(KINDS))("reads %s the same with the shortcut and without", async (kind) => {
  let [answers, errors, lines] = [0, 0, 0];
  shortcut.lines = 0;
  for (const seed of SEEDS) {
    const random = seeded(seed);
    const [read, text, options] = KINDS[kind](random);
    const bytes = Buffer.from(damaged(random, text));
    const chunk = pick(random, [997, 4096, 1 << 20]);
    const general = await outcome(read, inChunks(bytes, chunk), options, false);
    expect(await outcome(read, inChunks(bytes, chunk), options, true), `seed ${seed}`).toEqual(general);
    if (general.error) errors++;
    else {
      answers++;
      lines += text.split(/\r\n?|\n/).length;
    }
  }
  expect(answers).toBeGreaterThan(SEEDS.length / 4);
  expect(errors).toBeGreaterThan(SEEDS.length / 20);
  expect(shortcut.lines).toBeGreaterThan(lines / 5);
});

const HEADER = "state,action,next_state,probability,cost";
const modelOf = (lines) => [readProblem, lines.join("\n"), { discount: 0.9 }];
const withCosts = (costs) => modelOf([HEADER, ...costs.map((cost, state) => `${state},a,${state},1,"${cost}"`)]);
const digits = (random, count) => range(count, () => 1 + whole(random, 9)).join("");

/** Halfway between two doubles. The digits are those of (2⁵³ + odd)·5ⁿ, which is (2⁵³ + odd)/2ⁿ times 10ⁿ. */
function tie(index) {
  const halvings = 1 + (index % 4);
  const text = String((2n ** 53n + BigInt(2 * index * 7919 + 1)) * 5n ** BigInt(halvings));
  return `${text[0]}.${text.slice(1)}e${text.length - 1 - halvings}`;
}

/** Cases that random files hardly meet. Each has a reader, a text, options, and perhaps the error that it must give. */
const EDGES = {
  "1.234 after a decimal comma": withCosts(["0,5", "1.234", "1.234"]),
  "1,234 after a decimal point": withCosts(["0.5", "1,234"]),
  "1.234 after both decimal marks": [...withCosts(["0.5", "0,5", "1.234"]), /could be 1.234 or 1234/],
  "decimals halfway between two doubles": withCosts(range(400, tie)),
  "long percentages with three decimals": withCosts(
    range(50, (seed) => `${digits(seeded(seed), 15)}.${digits(seeded(seed), 3)}%`),
  ),
  "probabilities in percent by their column's name": modelOf([
    HEADER.replace("probability", "probability (%)"),
    "0,a,0,99,1",
    "0,a,1,1,1",
  ]),
  "a probability above 1": [...modelOf([HEADER, "0,a,0,1,1", "1,a,1,2,1"]), /Line 3: .* must be from 0 to 1/],
  "a negative probability": [...modelOf([HEADER, "0,a,0,1,1", "1,a,1,-1,1"]), /Line 3: .* must be from 0 to 1/],
  "long labels that differ from the one above only at their end": modelOf([
    HEADER,
    ...range(40, (length) => [..."abab"].map((last, action) => `${"x".repeat(length)}${last},${action},0,1,1`)).flat(),
  ]),
  "joined cells that differ only in their quotes": [
    readLog,
    ["id,step,one,two", '0,0,"a,",b', '0,1,a,",b"', '0,2,"a,",b'].join("\n"),
    { columns: { state: "one+two" } },
  ],
  "a padded date on both sides of a known one": [
    readLog,
    ["id,date,state", "0,2024-01-01,a", "0, 2024-01-02,b", "1,2024-01-01,b", "1, 2024-01-02,a"].join("\n"),
    {},
  ],
  "a next state beyond the last": [
    readProblem,
    "2 3 3\n0 0 1 1\n1 0 1 1\n1 1 2 1\n",
    { name: "a.tra", goal: ["0"] },
    /line 4: There is no state 2/,
  ],
};

it.each(Object.keys(EDGES))("reads %s the same with the shortcut and without", async (edge) => {
  const [read, text, options, error = /^none$/] = EDGES[edge];
  const general = await outcome(read, `${text}\n`, options, false);
  shortcut.lines = 0;
  expect(await outcome(read, `${text}\n`, options, true)).toEqual(general);
  expect(general.error ?? "none").toMatch(error);
  expect(shortcut.lines).toBeGreaterThan(0);
});

it("counts a line end once where a chunk ends between its two bytes", async () => {
  const text = [HEADER, ...range(30, (state) => `${state},a,0,1,1`), "30,a,0,1,x"].join("\r\n");
  const { error } = await outcome(readProblem, inChunks(Buffer.from(text), 5), { discount: 0.9 }, true);
  expect(error).toMatch(/Line 32: /);
});

it("keeps two files apart that are read at the same time", async () => {
  const texts = [1, 2].map((seed) => {
    const rows = transitions(seeded(seed), 1500).map((row) => Object.values(row).join());
    return Buffer.from(["state,action,next_state,probability,cost", ...rows].join("\n"));
  });
  const read = (bytes) => outcome(readProblem, inChunks(bytes, 4096), { discount: 0.9 }, true);
  const apart = [await read(texts[0]), await read(texts[1])];
  expect(apart[0].value).toBeDefined();
  expect(await Promise.all(texts.map(read))).toEqual(apart);
});
