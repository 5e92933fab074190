import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import { readInitial, readPolicy, writePolicy } from "../../src/formats/index.js";
import { createMdp } from "../../src/index.js";
import { randomDistribution, seeded } from "../support/random.js";
import { failure, load, MACHINE } from "./support.js";

const named = { name: "data.csv" };
const craamModel = "idstatefrom,idaction,idstateto,probability,reward\n1,0,3,1,1\n1,2,1,1,0\n";

/** A model in which every state has every action. */
const modelWith = (states, actions) =>
  createMdp({
    discount: 0.5,
    states,
    actions,
    transitions: states.flatMap((_, state) =>
      actions.map((_, action) => ({ state, action, next: 0, probability: 1, cost: 0 })),
    ),
  });

describe("policies", () => {
  it.each([
    ["state,action\nusé,repair\ngood,wait\n", [0, 1]],
    ["State;Action;Prob\ngood;wait;1\ngood;repair;0\nuse\u0301;wait;25 %\nusé;repair;0,75", [0.25, 0.75]],
    ['["wait", "repair"]', [0, 1]],
    ["[[1, 0], [0.5, 0.5]]", [0.5, 0.5]],
    ['{ "states": ["usé", "good"], "actions": ["repair", "wait"], "policy": [[0.2, 0.8], [0, 1]] }', [0.8, 0.2]],
  ])("reads %j", async (text, row) => expect(await readPolicy(text, MACHINE)).toEqual([[1, 0], row]));

  it("reads craam's, whose ids are labels and whose terminal states have the action -1", async () => {
    const { mdp } = await load(craamModel);
    expect(await readPolicy("idstate,idaction\n0,-1\n1.0,2\n2,-1\n3,-1\n", mdp)).toEqual([
      [0, 1],
      [0, 0],
    ]);
    expect(await readPolicy("idstate,idaction,probability\n1,0,0.5\n1,2,0.5\n", mdp)).toEqual([
      [0.5, 0.5],
      [0, 0],
    ]);
  });

  it.each([
    ["state,action\ngood,wait\nusé,Repair\n", /^invalid-policy: data.csv, line 3: .*Did you mean "repair"/],
    ["state,action\ngood,repair\n", /line 2: .*does not offer/],
    ["state,action\ngood,wait\n", /no action for state "usé"/],
    ["state,action\n0,0\n1,1\n", /line 2: The model has no state "0"/],
    ["state,action\nusé,wait\nusé,repair\n", /line 3: .*already, on line 2/],
    ["state,action,p\nusé,wait,0.5\nusé,wait,0.5\n", /line 3: .*twice: see line 2/],
    ["state,action,p\ngood,wait,1\nusé,wait,0.5\nusé,repair,0.4\n", /line 3: .*state "usé" sum to 0.9/],
    ["state,action,p\ngood,wait,\n", /line 2: .*is empty/],
    ["[[1, 0]]", /has 1 elements, but needs 2/],
  ])("refuses %j", async (text, message) => expect(await failure(readPolicy(text, MACHINE, named))).toMatch(message));

  it("reads back what it writes, whatever the labels", async () => {
    const pieces = [
      "a",
      "A",
      "1",
      "0",
      ".",
      " ",
      ",",
      ";",
      "\t",
      '"',
      "'",
      "=",
      "-",
      "+",
      "@",
      "#",
      "`",
      "\n",
      "é",
      "e\u0301",
      "状",
      "state",
    ];
    const label = fc.array(fc.constantFrom(...pieces), { maxLength: 3 }).map((parts) => parts.join(""));
    const labels = fc.uniqueArray(label, { minLength: 1, maxLength: 5 });
    const roundTrip = fc.asyncProperty(labels, labels, fc.nat(), async (states, actions, seed) => {
      const random = seeded(seed);
      const policy = states.map(() => randomDistribution(random, actions.length, 0.4));
      const bytes = Buffer.from(writePolicy({ policy, states, actions }));
      expect(await readPolicy(bytes, modelWith(states, actions))).toEqual(policy);
    });
    await fc.assert(roundTrip, { seed: 1, numRuns: 500 });
  });

  it("keeps formulas as text for a spreadsheet, and negative numbers as numbers", () => {
    const states = ["=1+1", "+a", "-2+3", "@x", "\t=1", "a;=1", "-2"];
    const text = writePolicy({ states, actions: ["go"], policy: states.map(() => [1]) });
    const cells = Papa.parse(text.trim(), { delimiter: "," }).data.map(([state]) => state);
    expect(cells).toEqual(["state", "'=1+1", "'+a", "'-2+3", "'@x", "'\t=1", "a;=1", "-2"]);
    expect(text).toContain('"a;=1"');
  });

  it("marks the file as UTF-8 only if a label needs it", () => {
    const write = (state) => writePolicy({ states: [state], actions: ["go"], policy: [[1]] });
    expect([write("e"), write("é")]).toEqual([
      "state,action,probability\ne,go,1\n",
      "\ufeffstate,action,probability\né,go,1\n",
    ]);
  });
});

describe("initial distributions", () => {
  it.each([
    ["state,probability\nusé,1\n", [0, 1]],
    ["Prob\tState\n1/4\tgood\n75%\tusé\n", [0.25, 0.75]],
    ["[0.25, 0.75]", [0.25, 0.75]],
  ])("reads %j", async (text, initial) => {
    expect(await readInitial(text, MACHINE)).toEqual({ ...MACHINE, initial: Float64Array.from(initial) });
  });

  it("reads craam's, which lists ids that the model skips", async () => {
    const { mdp } = await load(craamModel);
    expect([...(await readInitial("idstate,probability\n0,0\n1,0.5\n2,0\n3,0.5\n", mdp)).initial]).toEqual([0.5, 0.5]);
  });

  it.each([
    ["state,probability\ngood,0.5\n", /data.csv: The initial probabilities sum to 0.5/],
    ["state,probability\ngood,0.5\ngood,0.5\n", /line 3: .*twice/],
    ["state,probability\ngod,1\n", /line 2: .*Did you mean "good"/],
    ["[1]", /needs 2, one per state/],
  ])("refuses %j", async (text, message) => expect(await failure(readInitial(text, MACHINE, named))).toMatch(message));
});
