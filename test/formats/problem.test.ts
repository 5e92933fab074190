import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import Ajv from "ajv";
import { describe, expect, it } from "vitest";
import { fromGymnasium, fromMdptoolbox, fromQuantEcon, readProblem } from "../../src/formats/index.js";
import { confidenceSet, createMdp, solve, transitionsOf } from "../../src/index.js";
import { referenceCases } from "../support/reference.js";
import { CORRIDOR, FOREST, PUTERMAN, PUTERMAN_PAIRS } from "./known.js";
import { csv, failure, load, MACHINE } from "./support.js";

const root = new URL("../../", import.meta.url);
const readJson = (path) => JSON.parse(readFileSync(new URL(path, root), "utf8"));
const model = { discount: 0.5, states: ["é", "b"], transitions: [[[0.5, 0.5]], [[0, 1]]], costs: [1, 2] };
const text = JSON.stringify({ model }, undefined, 1);
const references = ["balls", "gridworld", "machine", "traps"].flatMap(referenceCases).map(({ problem }) => problem);
const layouts = [
  ["pymdptoolbox", FOREST, fromMdptoolbox],
  ["quantecon", PUTERMAN, fromQuantEcon],
  ["quantecon", PUTERMAN_PAIRS, fromQuantEcon],
  ["gymnasium", CORRIDOR, fromGymnasium],
];

describe("JSON problems", () => {
  it("reads every reference problem as the library would", async () => {
    for (const { model: input, ...rest } of references) {
      const { mdp, ...others } = await readProblem(JSON.stringify({ model: input, ...rest }));
      expect(JSON.stringify([mdp, others.uncertainty, others.policy])).toBe(
        JSON.stringify([createMdp(input), rest.uncertainty, rest.policy]),
      );
    }
  });

  it.each(
    Object.entries({
      "a mark and UTF-16": Buffer.from(`\ufeff${text}`, "utf16le"),
      gzip: gzipSync(text),
      "comments and a trailing comma": `// mine\n${text.replace('"b"', '"b", /* last */')}`,
      "$schema and version": JSON.stringify({ $schema: "problem.schema.json", version: 1, model, uncertainty: null }),
    }),
  )("reads %s", async (_, source) => expect(await readProblem(source)).toEqual({ mdp: createMdp(model) }));

  it.each(layouts)("reads the layout %s", async (layout, arrays, adapt) => {
    // Python writes −∞ as -Infinity.
    const python = JSON.stringify({ model: { layout, ...arrays } }).replace("null", "-Infinity");
    expect((await readProblem(python)).mdp).toEqual(adapt(arrays));
    expect((await readProblem(python, { discount: 0.25 })).mdp.discount).toBe(0.25);
  });

  it("uses a default discount only where the file has none", async () => {
    expect((await readProblem(text, { defaultDiscount: 0.1 })).mdp.discount).toBe(0.5);
    expect((await readProblem(text.replace('"discount": 0.5,', ""), { defaultDiscount: 0.1 })).mdp.discount).toBe(0.1);
  });

  it.each([
    [{ model, polcy: [] }, /^invalid-file: p.json: .*Did you mean "policy"/],
    [{ model: { ...model, cots: [] } }, /^invalid-model: p.json: .*Did you mean "costs"/],
    [{ model, uncertainty: { kind: "L1" } }, /^invalid-uncertainty.*Did you mean "l1"/],
    [{ model, version: 2, novelty: true }, /format version 2.*Update/],
    [{ model, version: "1" }, /version must be a whole number/],
    [model, /bare model/],
    [{ model: { ...model, discount: undefined } }, /no discount/],
    [{ model: FOREST }, /model.layout must say/],
    [{ model: { ...FOREST, layout: "mdptoolbox" } }, /Did you mean "pymdptoolbox"/],
    [{ model: { ...model, transitions: [[[0.5, 0.5]], [[1]]] } }, /state "b".* has 1 elements, but needs 2/],
    [{ model: { ...model, transitions: [[[1.5, -0.5]], [[0, 1]]] } }, /state "é".*-0.5/],
    [text.replace("0.5", "NaN"), /discount must be a finite number/],
    [text.replace('"states"', '"discount": 0.6, "states"'), /line 4: The key "discount" appears twice/],
    [text.replace('"é",', '"é"'), /line 6: The JSON is not valid: unexpected character/],
    [text.slice(0, 40), /The JSON is not valid: unexpected end/],
  ])("refuses file %#", async (given, message) => {
    const source = typeof given === "string" ? given : JSON.stringify(given);
    expect(await failure(readProblem(source, { name: "p.json" }))).toMatch(message);
  });
});

describe("the JSON Schema", () => {
  const validate = new Ajv().compile(readJson("schema/problem.schema.json"));

  it("accepts every reference problem, example, layout and saved confidence set", () => {
    const examples = readdirSync(new URL("examples", root)).filter((name) => name.endsWith(".json"));
    const log = [{ state: "good", action: "wait", next: "good" }];
    const problems = [
      ...references,
      ...examples.map((name) => readJson(`examples/${name}`)),
      ...layouts.map(([layout, arrays]) => ({ model: { layout, ...arrays } })),
      ...["likelihood", "ellipsoid"].map((shape) => ({ model, uncertainty: confidenceSet(MACHINE, log, { shape }) })),
    ];
    for (const problem of problems) {
      validate(JSON.parse(JSON.stringify(problem)));
      expect(validate.errors).toBeNull();
    }
  });

  it.each([
    { model, polcy: [] },
    { model, version: 2 },
    { model: { ...model, discount: 1.1 } },
    { model: { ...model, rewards: [1, 2] } },
    { model: { ...model, transitions: [{ state: 0, action: 0, next: 0 }] } },
    { model: FOREST },
    { model, uncertainty: { kind: "l1", radius: -1 } },
    { model, uncertainty: { kind: "linf", radius: 1, weights: [] } },
    { model, uncertainty: { kind: "affine", directions: [] } },
    { model, policy: "best" },
  ])("refuses problem %#", (problem) => expect(validate(problem)).toBe(false));
});

describe("interval tables", () => {
  const header = ["state", "action", "next", "lower", "upper", "cost"];
  const table = (...bounds) =>
    csv([header, ...bounds.map(([lower, upper], next) => ["s", "a", next, lower, upper, next])]);
  const worst = async (source) => {
    const { mdp, uncertainty } = await load(source);
    return solve(mdp, uncertainty).stateValues[0];
  };

  it("makes up a nominal row inside the intervals, positive wherever the upper bound is", async () => {
    const source = table([0.5, 0.9], [0, 0.6], [0, 0]);
    expect([...transitionsOf((await load(source)).mdp).probability]).toEqual(
      [0.7, 0.3].map((value) => expect.closeTo(value, 12)),
    );
    expect(await worst(source)).toBeCloseTo(0.5, 6);
  });

  it("opens a listed transition of probability 0, and no other", async () => {
    const rows = [
      ["s", "a", "t", 0.7, 1, 0, 1],
      ["s", "a", "u", 0, 0.2, 10, 0],
      ["v", "a", "t", 1, 1, 99, 1],
    ];
    expect(await worst(csv([[...header, "probability"], ...rows]))).toBeCloseTo(2, 6);
  });

  it("adds the bounds of a repeated transition", async () => {
    const rows = [
      ["s", "a", "t", 0, 1, 0],
      ["s", "a", "u", 0.1, 0.2, 1],
      ["s", "a", "u", 0.1, 0.3, 1],
    ];
    expect(await worst(csv([header, ...rows]))).toBeCloseTo(0.5, 6);
  });

  it("forgives bounds that only rounding makes empty", async () => {
    expect(await worst(table([0.333, 0.333], [0.333, 0.333], [0.333, 0.333]))).toBeCloseTo(1, 6);
    expect(await worst(table([0.1667, 1], [0.1667, 1], [0.6667, 1]))).toBeCloseTo(1.5, 3);
  });

  it.each([
    [table([0.6, 0.5], [0, 1]), /^empty-set: data.csv, line 2: The lower bound 0.6 is above/],
    [table([0.6, 1], [0.6, 1]), /^empty-set.*line 2: The lower bounds of state "s", action "a" sum to 1.2/],
    [table([0, 0.4], [0, 0.4]), /^empty-set.*upper bounds .* sum to 0.8/],
    [table([0, 1], ["", 1]), /line 3: .*"lower" is empty/],
    [
      csv([
        [...header, "p"],
        ["s", "a", "t", 0, 0.5, 1, 1],
      ]),
      /line 2: The probability 1 is outside its interval/,
    ],
  ])("refuses table %#", async (source, message) => expect(await failure(load(source))).toMatch(message));
});
