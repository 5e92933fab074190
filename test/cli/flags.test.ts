import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { runProgram } from "../../src/cli/program.js";
import { createMdp, evaluate, solve } from "../../src/index.js";
import { CLEAN, failure } from "../formats/support.js";
import { referenceCases } from "../support/reference.js";
import { workspace } from "./support.js";

const { problem } = referenceCases("balls").find(({ name }) => name === "l1-state-nominal");
const mdp = createMdp(problem.model);
const { path, json, refusal, run, succeed } = workspace({
  "p.json": problem,
  "typo.json": { ...problem, uncertainty: { ...problem.uncertainty, scop: "pair" } },
  "affine.json": referenceCases("machine").find(({ name }) => name === "machine-5").problem,
  "m.csv": CLEAN,
  "start.csv": "state,probability\n2,1\n",
});

describe.concurrent("flags over the file", () => {
  it.each([
    ["", {}],
    ["--radius 0.1", { radius: 0.1 }],
    ["--scope pair", { scope: "pair" }],
    ["--support full", { support: "full" }],
    ["--set kl", { kind: "kl" }],
  ])("evaluate p.json %s", async (flags, change) => {
    expect((await json(`evaluate p.json ${flags}`)).value).toBe(
      evaluate(mdp, problem.policy, { ...problem.uncertainty, ...change }).value,
    );
  });

  it("replaces the discount, the start, the policy and the set", async () => {
    const changed = createMdp({ ...problem.model, discount: 0.5, initial: [0, 0, 1, 0] });
    const result = await json("evaluate p.json --discount 0.5 --initial start.csv --policy uniform --set none");
    expect(result.value).toBe(evaluate(changed, "uniform").value);
  });

  it("passes the parameters of a method and of its critic", async () => {
    const critic = { method: "langevin", maxIterations: 7, stepSize: 0.01, inverseTemperature: 50 };
    const expected = solve(
      mdp,
      { ...problem.uncertainty, scope: "model" },
      { method: "actor-critic", maxIterations: 3, stepSize: 0.02, seed: 5, critic },
    );
    const actor = "--scope model --method actor-critic --max-iterations 3 --step-size 0.02 --seed 5";
    const result = await json(
      `solve p.json ${actor} --critic langevin --critic-max-iterations 7 --critic-step-size 0.01 --critic-inverse-temperature 50`,
    );
    expect(result).toMatchObject({ method: "actor-critic", value: expected.value, policy: expected.policy });
  });

  it("needs no policy where there is no choice", async () => {
    expect((await json("evaluate - --discount 0.5", "state,action,next,p,cost\na,go,a,1,1\n")).value).toBeCloseTo(2, 6);
  });

  it("gives a list of results for a list of radii, whatever the number of workers", async () => {
    const expected = [0.3, 0, 0.1].map((radius) => solve(mdp, { ...problem.uncertainty, radius }).value);
    for (const workers of [1, 2]) {
      expect((await json(`solve p.json --radius 0.3,0,0.1 --workers ${workers}`)).map(({ value }) => value)).toEqual(
        expected,
      );
    }
  });
});

describe.concurrent("bad usage", () => {
  /** In this process, which is far quicker than starting one. */
  const complaint = (line) =>
    failure(runProgram(line.split(" ").map((word) => (/\.(csv|json)$/.test(word) ? path(word) : word))));

  it.each([
    ["solv p.json", /no command "solv". Did you mean "solve"/],
    ["solve missing.csv", /Cannot read missing.csv: there is no such file/],
    ["solve typo.json --radius 0,1", /^error: typo.json: .*"scop". Did you mean "scope"/],
  ])("gives one line and exit code 2: %s", async (line, message) => expect(await refusal(line)).toMatch(message));

  it.each([
    ["solve p.json --radious=1", /no flag "--radious". Did you mean "--radius"/],
    ["solve p.json --policy uniform", /flag of certify, evaluate and simulate, not of solve/],
    ["solve p.json --json=yes", /takes no value/],
    ["solve p.json --scope modle", /Did you mean "model"/],
    ["solve p.json --radius", /argument missing/],
    ["solve p.json --radius -1", /--radius must be a finite number of at least 0/],
    ["solve p.json --radius 0,05", /decimal points/],
    ["solve p.json --radius 0.1 0.2", /Give one model file/],
    ["solve p.json --radius 0.1 --radius 0.2", /given twice/],
    ["solve p.json --discount 0,9", /Use a decimal point/],
    ["solve p.json --out --json", /--out needs a value/],
    ["solve", /Give a model file, or a log/],
    ["solve .", /it is a folder/],
    ["solve m.csv", /m.csv: A table holds no discount/],
    ["evaluate m.csv --discount 0.9", /--policy FILE or --policy uniform/],
    ["evaluate - --policy -", /Only one file can be "-"/],
    ["solve m.csv --discount 0.9 --set l1", /needs a radius/],
    ["solve m.csv --discount 0.9 --set interval", /lower and upper columns/],
    ["solve p.json --log l.csv --confidence 95", /0.95 or 95%/],
  ])("%s", async (line, message) => expect(await complaint(line)).toMatch(message));

  it.each([
    ["m.csv --discount 0.9 --radius 0.1", "--radius"],
    ["m.csv --discount 0.9 --scope model", "--scope"],
    ["affine.json --radius 0.1", "--radius"],
    ["affine.json --support full", "--support"],
    ["p.json --confidence 0.9", "--confidence"],
    ["p.json --log l.csv --radius 1", "--radius"],
    ["p.json --log l.csv --set l1", "--set"],
    ["p.json --kernel", "--kernel"],
    ["p.json --workers 2", "--workers"],
    ["p.json --radius 0,1 --out policy.csv", "--out"],
    ["p.json --method global --critic langevin", "--critic"],
    ["p.json --step-size 0.1", "--step-size"],
  ])("refuses a flag that would be ignored: solve %s", async (line, flag) =>
    expect(await complaint(`solve ${line}`)).toContain(flag),
  );
});

describe.concurrent("help", () => {
  it("has examples, and the same flags as the manual", async () => {
    const flagsIn = (text) => [...new Set(text.match(/--[a-z][a-z-]*/g))].sort();
    const read = (page) => readFileSync(new URL(`../../docs/${page}.md`, import.meta.url), "utf8");
    const names = ["solve", "evaluate", "simulate", "learn", "certify"];
    const helps = await Promise.all(names.map(async (name) => (await succeed(`${name} --help`)).stdout));
    for (const [index, name] of names.entries()) expect(helps[index]).toContain(`Examples:\n  robust-mdp ${name}`);
    expect(flagsIn(["command-line", "flags", "guarantees"].map(read).join())).toEqual(flagsIn(helps.join()));
  });

  it("is the answer to no arguments", async () => {
    expect(await run("")).toMatchObject({ code: 2, stderr: expect.stringContaining("Usage: robust-mdp") });
  });

  it("gives the version", async () => expect((await succeed("--version")).stdout).toMatch(/^\d+\.\d+\.\d+\n$/));
});
