import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { findCompanions, readProblem } from "../../../src/formats/index.js";
import { solve, transitionsOf } from "../../../src/index.js";
import { failure, inChunks } from "../support.js";
import { ask, BRIDGE, BRIDGE_BMDP, BRIDGE_DRN, BRIDGE_PEXP, BRIDGE_STORM, open, RELAY } from "./support.js";

const FORMS = [
  ["PRISM's files", BRIDGE],
  [".pexp", { "m.pexp": BRIDGE_PEXP }],
  ["DRN", { "m.drn": BRIDGE_DRN }],
  ["PRISM's DRN", { "m.drn": BRIDGE_DRN.replace("MDP", "IMDP").replace(/@value_type.*\n/, "") }],
  ["Storm's files", BRIDGE_STORM],
];

// The walk takes 1 + 1/p + 1/q hours, for p in [0.5, 0.8] and q in [0.8, 1]. The ford may lose the walker.
const ANSWERS = [
  ['Pmaxmin=? [ F "home" ]', 1],
  ['Pminmax=? [ F "home" ]', 0.9],
  ['Pminmin=? [ F "home" ]', 0.7],
  ['Pmax=? [ F<=2 "home" ]', 0.7],
  ['Pmaxmax=? [ F<1 "home" ]', 0],
  ['R{"hours"}minmax=? [ F "home" ]', 4.25],
  ['Rminmin=? [ F "home" ]', 3.25],
  ['R{1}maxmin=? [ F "home" ]', Infinity],
  ['Rmaxmin=? [ F "home" | "lost" ]', 3.25],
  ["Rmaxmax=? [ C<=4 ]", 3.6],
  ["Rmaxmax=? [ C ]", 4.25],
];

describe.each(FORMS)("%s", (_, files) => {
  it.each(ANSWERS)("%s is %d", async (property, expected) => {
    const { value, status } = await ask(files, property);
    expect(value).toBeCloseTo(expected, 8);
    expect(status).toBe("optimal");
  });

  it("may be gzipped, in UTF-16, with Windows' line ends, and in pieces", async () => {
    const options = { property: 'Rminmax=? [ F "home" ]' };
    const expected = await open(files, options);
    for (const recode of [
      (text) => inChunks(gzipSync(text), 7),
      (text) => inChunks(Buffer.from(`\ufeff${text}`, "utf16le"), 5),
      (text) => text.trimEnd().replaceAll("\n", " \r\n\r\n"),
    ]) {
      const recoded = Object.entries(files).map(([name, text]) => [name, recode(text)]);
      expect(await open(Object.fromEntries(recoded), options)).toEqual(expected);
    }
  });
});

it("knows each format without a name", async () => {
  const bare = BRIDGE["m.tra"].replace(/^#.*\n/, "");
  for (const text of [BRIDGE_PEXP, bare, BRIDGE_DRN, BRIDGE_STORM["m.tra"], BRIDGE_BMDP]) {
    const { mdp, uncertainty } = await readProblem(text, { goal: ["3"], minimize: true });
    expect(solve(mdp, uncertainty).value).toBeCloseTo(0.9, 8);
  }
});

it("takes bmdp-tool's terminal states for the goal, whatever their rows and the order", async () => {
  const { mdp, uncertainty } = await open({ "m.txt": BRIDGE_BMDP }, { horizon: 2 });
  expect([...mdp.goal]).toEqual([3]);
  expect(solve(mdp, uncertainty).value).toBeCloseTo(0.7, 8);
  expect((await ask({ "m.txt": BRIDGE_BMDP }, 'Pmaxmax=? [ F<=2 "terminal" ]')).value).toBeCloseTo(0.9, 8);
});

it("names choices by their action, or else by their number, and keeps twins apart", async () => {
  const files = {
    "m.tra": "2 6 6\n0 0 1 1 b\n0 1 0 1\n0 2 1 1 b\n1 0 0 1 a\n1 1 1 1 b\n1 2 1 1\n",
    "m.trew": "2 6 3\n0 2 1 5\n1 0 0 7\n1 1 1 2\n",
  };
  const result = await ask(files, "Rmax=? [ C<=1 ]");
  expect(result.actions).toEqual(["b", "1", "b#2", "a", "2"]);
  expect(result.policy.map((row) => result.actions[row.indexOf(1)])).toEqual(["b#2", "a"]);
  expect(result.stateValues).toEqual([5, 7]);
});

it("gives a state without rows a loop and the label deadlock", async () => {
  const files = { "m.tra": "3 2\n0 1 1/4\n0 2 3/4\n", "m.srew": "3 1\n2 2\n" };
  expect((await ask(files, 'P=? [ F "deadlock" ]')).value).toBe(1);
  expect((await ask(files, "R=? [ C<=5 ]")).value).toBeCloseTo(6, 9);
  expect((await ask(files, "R=? [ F x=1 ]")).value).toBe(Infinity);
});

it("lets a chain's rewards differ by next state, and its lone direction move nature", async () => {
  const files = { "m.tra": "3 2\n0 1 [0.2,0.4] a\n0 2 [0.6,0.8] b\n", "m.trew": "3 1\n0 1 10\n" };
  expect((await ask(files, "Rmin=? [ F x>0 ]")).value).toBeCloseTo(2, 9);
  expect((await ask(files, "Rmax=? [ F x>0 ]")).value).toBeCloseTo(4, 9);
  expect(await failure(ask(files, "R=? [ F x>0 ]"))).toMatch(/needs a direction: Rmin or Rmax/);
});

it("starts in the initial states", async () => {
  const start = async (files) => [...(await open(files, { goal: ["0"] })).mdp.initial];
  const chain = "3 2\n1 0 1\n2 0 1\n";
  expect(await start({ "m.tra": chain })).toEqual([1, 0, 0]);
  expect(await start({ "m.tra": chain.replace("\n", "\n- 2 -\n") })).toEqual([0, 0, 1]);
  const several = await open({ "m.tra": chain, "m.lab": '0="init"\n1: 0\n2: 0\n' }, { goal: ["0"] });
  expect([...several.mdp.initial]).toEqual([0, 0.5, 0.5]);
  expect(several.warnings).toEqual([expect.stringMatching(/2 initial states, so the value is their mean/)]);
});

it("chooses among reward structures by name or position", async () => {
  const files = {
    "m.tra": "2 1\n0 1 1\n",
    "m1.srew": '# Reward structure: "time"\n# State rewards\n2 1\n0 1\n',
    "m2.srew": '# Reward structure "fuel"\n2 1\n0 10\n',
    "m2.trew": '# Reward structure "fuel"\n2 1\n0 1 100\n',
  };
  for (const [name, value] of [
    ['{"time"}', 1],
    ['{"fuel"}', 110],
    ["{2}", 110],
    ["", 1],
  ]) {
    expect((await ask(files, `R${name}=? [ F x=1 ]`)).value).toBe(value);
  }
  expect((await open(files, { horizon: 1 })).warnings).toEqual([expect.stringMatching(/the first was used, "time"/)]);
  expect(await failure(ask(files, 'R{"fule"}=? [ C<=1 ]'))).toMatch(/no reward structure "fule". Did you mean "fuel"/);
});

it("reads only the companions that the question needs", async () => {
  const { mdp } = await open({ ...BRIDGE, "m.srew": "rubbish", "m.sta": "rubbish" }, { goal: ["home"] });
  expect(transitionsOf(mdp).state).toHaveLength(8);
});

it("finds a model's companions, and not its neighbour's", () => {
  const own = ["m.lab", "m.sta.gz", "m.time.state.rew", "m.trans.rew", "m1.srew", "m1.trew"];
  const others = ["m.tra", "m.lab.gz", "m2.tra", "m2.srew", "m21.trew", "m.exact.lab", "mm.lab", "m.props"];
  expect(findCompanions("folder/m.tra", [...others, ...own])).toEqual(own);
  expect(findCompanions("m.tra.gz", ["m.lab", "m.lab.gz"])).toEqual(["m.lab.gz"]);
  expect(findCompanions("m.drn", own)).toEqual([]);
});

const edited = (from, to) => ({ "m.drn": BRIDGE_DRN.replace(from, to) });
const beside = (name, text) => ({ ...BRIDGE, [name]: text });

it.each([
  [{ "m.tra": "# Transitions (CTMC)\n2 1\n0 1 1\n" }, /m.tra, line 1: The model is a CTMC/],
  [{ "m.tra": "2 2\n0 1 1\n1 0 200\n" }, /line 3: .* sum to 200, not 1. If they are rates, the model is a CTMC/],
  [{ "m.tra": "2 2 2 2\n- - 0 - 0\n" }, /line 1: The model is a POMDP/],
  [{ "m.tra": "ma\n0 !\n* 1 3\n" }, /line 1: The model is a Markov automaton/],
  [{ "m.tra": "2 2\n0 0.5:0 0.5:1\n" }, /line 2: The file is in PRISM's row form/],
  [{ "m.tra": "2 3\n0 1 1\n1 1 1\n" }, /line 1: The file declares 3 transitions, but has 2. Was it cut short/],
  [{ "m.tra": "2 1\n0 2 1\n" }, /line 2: There is no state 2/],
  [{ "m.tra": "2 1\n0 1 0,5\n" }, /line 2: Expected a probability, .* but found "0,5"/],
  [{ "m.tra": "2 2\n0 1 -1\n0 0 2\n" }, /line 2: The probability -1 is below 0/],
  [{ "m.tra": "2 1\n0 1 [0.2,0.9]\n" }, /^empty-set: m.tra, line 2: The upper bounds .* sum to 0.9/],
  [{ "m.tra": "2000000000 1\n0 1 1\n" }, /^too-large/],
  [{ "m.lab": BRIDGE["m.lab"] }, /Give the .tra file/],
  [{ "m.nm": "mdp\nmodule m\nendmodule\n" }, /modelling language/],
  [beside("m.lab", '0="init"\n0: 1\n'), /m.lab, line 2: The label 1 is not among/],
  [beside("m.srew", "7 1\n0 1\n"), /m.srew, line 1: The rewards are for 7 states/],
  [beside("m.srew", "5 2\n0 1\n0 2\n"), /line 3: This reward was given already, on line 2/],
  [beside("m.srew", "5 1\n0 [1,2]\n"), /line 2: The reward is an interval/],
  [beside("m.trew", "5 6 1\n0 1 4 1\n"), /m.trew, line 2: The model has no such transition/],
  [edited("MDP", "POMDP"), /line 2: The model is a POMDP/],
  [edited("MDP", "DTMC"), /line 17: The model is a DTMC, but state 0 has a second action/],
  [edited("state 2", "state 3"), /line 23: The states must come in order/],
  [edited(/state 4[\s\S]*/, ""), /line 8: The file declares 5 states, but has 4/],
  [edited("\t\t1 : [1, 1]\n", ""), /line 17: The action has no transitions/],
  [edited("@nr_choices", "@nr_choice"), /line 10: .* Did you mean "nr_choices"/],
  [{ "m.drn": RELAY.replace("state 1", "state 1 [2*p]") }, /line 17: The reward depends on a parameter/],
  [{ "m.txt": BRIDGE_BMDP.replace("0 1 1 1 1", "0 2 1 1 1") }, /line 7: There is no action 2/],
])("refuses bad file %# by name and line", async (files, message) => {
  expect(
    await failure(
      ask(files, "Rmaxmin=? [ C<=1 ]").catch(async (error) => {
        // A file without rewards is refused for that before its probabilities are checked.
        if (!/has no rewards/.test(error.message)) throw error;
        return ask(files, "Pmaxmin=? [ F x=1 ]");
      }),
    ),
  ).toMatch(message);
});

it("says what there is to ask, if nothing was asked", async () => {
  expect(await failure(open(BRIDGE))).toMatch(
    /needs a question, .* labels are "home", "lost". Its rewards are "hours"/,
  );
});
