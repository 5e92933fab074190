import { describe, expect, it } from "vitest";
import { fromGymnasium, readLog, writeLog } from "../../src/formats/index.js";
import { confidenceSet, createMdp, modelFromLog, simulate } from "../../src/index.js";
import { failure, MACHINE, tallies, withWarnings } from "./support.js";

const read = (source, options) => withWarnings((all) => readLog(source, all), options);

describe("logs", () => {
  it.each([
    ["ids", "episode,state,action\n1,a,x\n1,b,x\n2,b,x\n2,a,x\n3,a,x\n3,a,x\n", ["a", "b"], [2, 1]],
    ["ids and steps", "episode,step,state,action,next\n1,1,b,x,a\n1,0,a,x,b\n", ["a"], [1]],
    ["steps", "step,state,action,next\n1,b,x,a\n0,a,x,b\n0,a,x,a\n", ["a"], [2]],
    ["flags", "state,action,next,done\na,x,b,0\nb,x,c,1\nb,x,c,1\n", ["a", "b"], [1, 1]],
    ["nothing", "state,action,next\na,x,b\nb,x,a\n", [], []],
    ["flags on shuffled rows", "state,action,next,done\na,x,b,0\na,x,c,1\nb,x,c,1\n", [], []],
  ])("tells where episodes begin from %s", async (_, text, state, weight) => {
    expect((await read(text)).value.starts).toEqual({ state, weight });
  });

  it("merges the repeats of each outcome into a weight and a first line, and orders ids", async () => {
    const { value } = await read(
      "unit,state,action,next_state,cost,count\nx,10,a,2,1,1\nx,2,a,7,9,0\nx,2,a,10,0,1\ny,10,a,2,5,3\n",
    );
    expect(tallies(value)).toEqual(["10 a 2 ×1", "10 a 2 ×3", "2 a 10 ×1"]);
    expect(value).toMatchObject({ cost: [1, 5, 0], line: [2, 2, 4], states: ["2", "10"], actions: ["a"] });
  });

  it.each([
    [
      "craam's, with weights",
      "idstatefrom,idaction,idstateto,reward,weight\n0,0,1,5,2\n1,1,0,5,0.5\n",
      ["0 0 1 ×2", "1 1 0 ×0.5"],
    ],
    [
      "craam's, by step",
      "step,idstate,idaction,reward\n0,0,0,1\n1,1,0,1\n2,0,1,1\n0,0,0,1\n1,1,,\n",
      ["0 0 1 ×2", "1 0 0 ×1"],
    ],
    [
      "episodes whose last row has no action",
      "episode,state,action,cost\n1,a,x,1\n1,b,,\n2,a,x,1\n2,b,,\n",
      ["a x b ×2"],
    ],
    [
      "steps that run on through episodes",
      "t,state,action,done\n0,a,x,False\n1,b,,True\n2,a,x,False\n3,b,,True\n",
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
    ["state,action,next,Number of times\na,x,b,3\n", /"Number of times" is ignored. If it says how often/],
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

  describe("the ends of episodes", () => {
    const P = [
      [
        [
          [0.5, 1, -1, false],
          [0.5, 0, 20, true],
        ],
      ],
      [[[1, 0, -1, false]]],
    ];
    const taxi = fromGymnasium({ P, discount: 0.9 });
    const withNext = "obs,action,reward,next_obs,terminated\n0,0,-1,1,0\n1,0,-1,0,0\n0,0,20,0,1\n";
    const withoutNext = "obs,action,reward,done\n0,0,-1,False\n1,0,-1,False\n0,0,20,True\n";

    it.each([withNext, withoutNext])(
      "lead to a terminal state and keep their reward, with a model or without",
      async (text) => {
        const expected = ["0 0 1 ×1", "1 0 0 ×1", "0 0 terminated ×1"];
        expect(tallies((await read(text, { mdp: taxi })).value)).toEqual(expected);
        const { value, warnings } = await read(text);
        expect(tallies(value)).toEqual(expected);
        expect(value).toMatchObject({ reward: [-1, -1, 20], initial: [0.5, 0.5, 0] });
        expect(warnings).toEqual([expect.stringMatching(/added terminal state, "terminated"/)]);
      },
    );

    it("keep a next state that is never left", async () => {
      const { value, warnings } = await read("state,action,next,done,terminated\na,x,hole,true,true\n");
      expect([tallies(value), warnings]).toEqual([["a x hole ×1"], []]);
    });

    it("are no ends where they are time-outs, and what that leaves out is said", async () => {
      const { value, warnings } = await read("state,action,done,truncated\na,x,0,0\nb,x,1,1\na,x,0,0\nb,x,0,1\n");
      expect(tallies(value)).toEqual(["a x b ×2"]);
      expect(warnings).toEqual([expect.stringMatching(/last rows of 2 episodes .* left out/)]);
      const cut = await read("state,action,next,done\ngood,wait,good,1\n", { mdp: MACHINE });
      expect([tallies(cut.value), cut.warnings]).toEqual([
        ["good wait good ×1"],
        [expect.stringMatching(/read as time-outs/)],
      ]);
    });

    it("are refused where the model has two ends and the log names neither", async () => {
      const mdp = createMdp({ discount: 0.9, transitions: [[[0, 0.5, 0.5]], [], []], rewards: [0, 0, 0] });
      expect(await failure(read("state,action,done\n0,0,1\n", { mdp }))).toMatch(
        /line 2: .*"1" or "2". Add a next_state/,
      );
    });

    it("are refused by the library where they would be passed over", async () => {
      const step = { state: 0, action: 0, next: 0, reward: 1 };
      expect(await failure(() => modelFromLog([{ ...step, terminated: true }], { discount: 0.9 }))).toMatch(
        /"terminated" in state 0/,
      );
      expect(await failure(() => confidenceSet(taxi, [{ ...step, count: 9 }]))).toMatch(/name it "weight"/);
    });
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
