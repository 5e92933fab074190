import { describe, expect, it } from "vitest";
import { readLog, writeLog } from "../../src/formats/index.js";
import { confidenceSet, simulate } from "../../src/index.js";
import { failure, MACHINE, withWarnings } from "./support.js";

const read = (source, options) => withWarnings((all) => readLog(source, all), options);

/** Each distinct transition as "state action next × weight". */
const tallies = ({ state, action, next, weight }) =>
  state.map((from, row) => `${from} ${action[row]} ${next[row]} ×${weight[row]}`);

describe("logs", () => {
  it("merges repeats into a weight, a mean cost and a first line, and orders ids", async () => {
    const { value } = await read(
      "unit,state,action,next_state,cost,count\nx,10,a,2,1,1\nx,2,a,7,9,0\nx,2,a,10,0,1\ny,10,a,2,5,3\n",
    );
    expect(tallies(value)).toEqual(["10 a 2 ×4", "2 a 10 ×1"]);
    expect(value).toMatchObject({ cost: [4, 0], line: [2, 4], states: ["2", "10"], actions: ["a"] });
  });

  it.each([
    [
      "craam's, with weights",
      "idstatefrom,idaction,idstateto,reward,weight\n0,0,1,5,2\n1,1,0,5,0.5\n",
      ["0 0 1 ×2", "1 1 0 ×0.5"],
    ],
    [
      "craam's, by step",
      "step,idstate,idaction,reward\n0,0,0,1\n1,1,0,1\n2,0,1,1\n0,0,0,1\n1,1,1,1\n",
      ["0 0 1 ×2", "1 0 0 ×1"],
    ],
    ["a gap in the steps", "step,state,action\n1,a,x\n2,b,x\n4,a,x\n5,b,x\n", ["a x b ×2"]],
    [
      "episodes whose last row has no action",
      "episode,state,action,cost\n1,a,x,1\n1,b,,\n2,a,x,1\n2,b,,\n",
      ["a x b ×2"],
    ],
    [
      "steps that run on through episodes",
      "t,state,action,done\n0,a,x,False\n1,b,x,True\n2,a,x,False\n3,b,x,True\n",
      ["a x b ×2"],
    ],
  ])("reads %s", async (_, text, expected) => {
    const { value, warnings } = await read(text);
    expect(tallies(value)).toEqual(expected);
    expect(warnings).toEqual([]);
  });

  it.each([
    ["state,action,next\na,x,b\nb,x,\n", /line 3: This row has no next state and was left out/],
    ["state,action,next,wieght\na,x,b,3\n", /"wieght" is ignored. Did you mean "weight"/],
    ["state,action,next,n\na,x,b,1\n", /"n" was read as how often/],
    ["state,action,next,probability\na,x,b,1\n", /"probability" is ignored/],
  ])("warns of %j", async (text, warning) => {
    const { value, warnings } = await read(text);
    expect(tallies(value)).toEqual(["a x b ×1"]);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });

  it.each([
    ["state,action,cost\na,x,1\nb,x,1\n", /line 1: The header has no next_state column/],
    ["step,state,action,nxt_state\n0,a,x,b\n1,b,x,a\n", /Is "nxt_state" a misspelling/],
    ["a,x,b\na,x,a\nb,x,a\nstate,action,next\nz,x,a\n", /line 1: .*the header comes later/],
    ["step,state,action\n0,a,x\n10,b,x\n", /No row follows on/],
    ["state,action,next,weight\na,x,b,-1\n", /^invalid-log: data.csv, line 2: .*must not be negative/],
    ["state,action,next,weight\na,x,b,\n", /line 2: .*"weight" is empty/],
    ["state,action,next,cost\na,x,b,1\na,x,b,\n", /line 3: .*"cost" is empty/],
  ])("refuses %j", async (text, message) => expect(await failure(read(text))).toMatch(message));

  it("with a model, passes over costs, and gives the line of what the model rules out", async () => {
    const text = "# log\nstate,action,next,cost,reward\ngood,wait,usé,,\n\nusé,wait,good,?,\n";
    const { value } = await read(text, { mdp: MACHINE });
    expect(await failure(() => confidenceSet(MACHINE, value))).toMatch(/^invalid-log.*line 5/i);
    expect(await failure(read(text.replace("usé,wait", "use,wait"), { mdp: MACHINE }))).toMatch(
      /line 5: .*Did you mean "usé"/,
    );
  });

  it("reads back what writeLog writes", async () => {
    const mdp = { ...MACHINE, states: ["=good, really", "usé"] };
    const steps = simulate(mdp, "uniform", { steps: 500, episodeLength: 5, seed: 3 });
    const text = [...writeLog(mdp, steps)].join("");
    for (const options of [{ mdp }, {}]) {
      expect(confidenceSet(mdp, (await read(text, options)).value)).toEqual(confidenceSet(mdp, steps));
    }
  });
});
