import { describe, expect, it } from "vitest";
import { readAmounts } from "../../../src/formats/index.js";
import { solve } from "../../../src/index.js";
import { failure } from "../support.js";
import { ask, BRIDGE, open, RELAY } from "./support.js";

describe("a property", () => {
  const files = { ...BRIDGE, "m.sta": "(km,wet)\n0:(0,false)\n1:(1,false)\n2:(2,false)\n3:(3,false)\n4:(-1,true)\n" };

  it.each([
    ['!"lost" U "home"', [3], [4]],
    ['"init" U "home"', [3], [1, 2, 4]],
    ['true U "home"', [3], []],
    ["F false", [], []],
    ['F "home" | "lost" & "init"', [3], []],
    ['F ("home" | "lost") & !"lost"', [3], []],
    ['F !"home" & !"init"', [1, 2, 4], []],
    ["F home", [3], []],
    ["F “home”", [3], []],
    ["!wet U km>=2", [2, 3], [4]],
    ["F !km=-1 & km!=0 & wet=false & km<3", [1, 2], []],
  ])("%s has its goal and its states to avoid", async (path, goal, avoid) => {
    const { mdp } = await open(files, { property: `"named": Pmax=?[${path}];` });
    expect([[...mdp.goal], [...mdp.avoid]]).toEqual([goal, avoid]);
  });

  it.each([
    ["Pmaxmin", "reward", "adversarial"],
    ["Pminmin", "cost", "cooperative"],
    ["Pmin", "cost", undefined],
    ['R{"hours"}minmax', "cost", "adversarial"],
    ["Rmaxmax", "reward", "cooperative"],
  ])("%s gives the sides", async (operator, objective, side) => {
    const { mdp, nature } = await open(BRIDGE, { property: `${operator}=? [ F "home" ]` });
    expect([mdp.objective, nature]).toEqual([objective, side]);
  });

  it.each([
    ['P>=0.9 [ F "home" ]', /has a threshold/],
    ['P=? [ F "home" ]', /has choices, so the property needs a direction/],
    ['Pmax=? [ G "home" ]', /the operator G/],
    ['Pmax=? [ X "home" ]', /the next operator X/],
    ['Pmax=? [ "init" W "home" ]', /the weak until W/],
    ['Pmax=? [ F F "home" ]', /Nested operators/],
    ['Pmax=? [ F P>0 [ F "home" ] ]', /Nested operators/],
    ['Pmax=? [ F[1,2] "home" ]', /a bound that is not supported/],
    ['Pmax=? [ F<=1.5 "home" ]', /has "1.5" where a whole number of steps should come/],
    ['Pmax=? [ F<0 "home" ]', /fewer than 0 steps/],
    ["Pmax=? [ C<=3 ]", /needs R in place of P/],
    ['Rmax=? [ F<=3 "home" ]', /a reward runs until a goal/],
    ["Rmax=? [ I=3 ]", /the instantaneous reward I/],
    ['LRAmax=? [ "home" ]', /the long-run operator LRA/],
    ['multi(Pmax=? [ F "home" ])', /several objectives/],
    ['Pmaxminmax=? [ F "home" ]', /more than two/],
    ['Pmax=? [ F "home"', /ends where "]" should come/],
    ['Pmax=? [ F "hom" ]', /no label "hom". Did you mean "home"/],
    ["Pmax=? [ F y=1 ]", /no variable "y"/],
    [`Pmax=? [ F ${"(".repeat(100_000)}`, /nested too deeply/],
  ])("%# is refused by name", async (property, message) => {
    expect(await failure(open(BRIDGE, { property }))).toMatch(message);
  });

  it("leaves no room for a goal beside it", async () => {
    expect(await failure(open(BRIDGE, { property: 'Pmax=? [ F "home" ]', goal: ["lost"] }))).toMatch(/--goal does not/);
  });

  it("takes a table's states for labels, and its numbers as the direction says", async () => {
    const table =
      "state,action,next,lower,upper,cost\na,x,b,0.2,0.5,1\na,x,b,0.1,0.2,3\na,x,c,0.3,0.7,0\na,y,c,1,1,2\n";
    const from = async (property) => (await ask({ "m.csv": table }, property)).stateValues[0];
    expect(await from('Pmaxmin=? [ F "b" ]')).toBeCloseTo(0.3, 9);
    expect(await from('Pmaxmax=? [ F "b" ]')).toBeCloseTo(0.7, 9);
    expect(await from('Rminmax=? [ F "b" | "c" ]')).toBeCloseTo(1.1, 9);
    expect(await from("Rmaxmin=? [ C<=1 ]")).toBeCloseTo(2, 9);
  });

  it("asks a matrix without costs for a chance", async () => {
    const matrix = ",A,B,D\nA,0.9,0.1,0\nB,0,0.8,0.2\nD,0,0,1\n";
    expect((await ask({ "m.csv": matrix }, 'P=? [ F<=2 "D" ]')).stateValues[0]).toBeCloseTo(0.02, 9);
  });

  it("takes a model checker's costs from a table of their own", async () => {
    const amounts = await readAmounts("action,cost\nford,1\nwalk,2\ncross,4\nstay,0\n");
    const { mdp, uncertainty } = await open(BRIDGE, { goal: ["home"], amounts });
    expect(solve(mdp, uncertainty).value).toBeCloseTo(11, 8);
  });

  it("does the same for a problem file", async () => {
    const model = { transitions: [[[0.5, 0.25, 0.25]], [null], [null]], costs: [2, 0, 0], terminalCosts: [0, 8, 0] };
    const from = async (property) => (await ask({ "m.json": JSON.stringify({ model }) }, property)).stateValues[0];
    expect(await from('P=? [ F "1" ]')).toBeCloseTo(0.5, 9);
    expect(await from("Rmax=? [ C ]")).toBeCloseTo(8, 9);
  });
});

// The message arrives with the chance p² + (1 − p)·q.
describe("a parametric model", () => {
  const relay = (text = RELAY) => ({ "m.drn": text });
  const lowest = async (text, region, scope) =>
    (await ask(relay(text), 'Pmin=? [ F "arrived" ]', { region, scope })).value;

  it("has one value of each parameter, unless the scope says otherwise", async () => {
    const region = "0.2<=p<=0.6, 0.8 < * < 9/10";
    expect(await lowest(RELAY, region)).toBeCloseTo(0.64, 7);
    for (const scope of ["pair", "state"]) expect(await lowest(RELAY, region, scope)).toBeCloseTo(0.44, 7);
    expect(await lowest(RELAY, "p=0.5,q=0.5")).toBeCloseTo(0.5, 9);
  });

  it("is the same as intervals and as an affine set, where each pair has its own parameters", async () => {
    const options = { goal: ["arrived"], region: "0<=p<=0.6,0.1<=q<=1" };
    const [intervals, affine] = await Promise.all(
      ["pair", undefined].map((scope) => open(relay(), { ...options, scope })),
    );
    expect([intervals.uncertainty.kind, affine.uncertainty.kind]).toEqual(["interval", "affine"]);
    for (const nature of ["adversarial", "cooperative"]) {
      const expected = solve(affine.mdp, { ...affine.uncertainty, scope: "pair" }, { nature }).value;
      expect(solve(intervals.mdp, intervals.uncertainty, { nature }).value).toBeCloseTo(expected, 6);
    }
  });

  it("stays affine where three probabilities move together", async () => {
    const text = RELAY.replace("1 : p\n\t\t2 : 1-p", "1 : p/2\n\t\t3 : p/2\n\t\t2 : 1-p");
    expect(await lowest(text, "0.2<=p<=0.6,q=0.8", "pair")).toBeCloseTo(0.68, 7);
  });

  it.each(["(-1)*p+1", "(-1 * (p+(-1)))/(1)", "(2-2*p^1)/2", "1 - p + q - q", "-p+2^0", "$rest"])(
    "reads %s",
    async (form) => {
      const text = RELAY.replaceAll("1-p", () => form).replace(
        "@reward",
        () => "@placeholders\n$0 : p\n$rest : 1-$0\n@reward",
      );
      expect(await lowest(text, "0.2<=p<=0.6,q=0.8")).toBeCloseTo(0.64, 7);
    },
  );

  it.each([
    ["1-p*q", /line 16: The value "1-p\*q" is a product of parameters/],
    ["1-p^2", /line 16: .* a power of a parameter/],
    ["1/(1+p)", /line 16: .* divides by a parameter/],
    ["1-r", /line 16: .* names "r", which @parameters does not list/],
    ["(1-p", /line 16: .* ends where "\)" should come/],
    ["[0,1]", /line 16: A model cannot have both intervals and parameters/],
    ["0.1", /line 15: At the centre of the region, the probabilities of state 0 sum to 0.6/],
  ])("refuses %s", async (form, message) => {
    expect(await failure(lowest(RELAY.replace("2 : 1-p", `2 : ${form}`), "0.4<=*<=0.6"))).toMatch(message);
  });

  it.each([
    [undefined, /there is none for "p", "q"/],
    ["0<=p<=1", /there is none for "q"/],
    ["0<=P<=1", /names "P", which is not a parameter of the model. Did you mean "p"/],
    ["0.6<=*<=0.4", /The region is empty/],
    ["p=0.5,p=0.6", /names "p" twice/],
    ["0,4<=p<=0,6", /has "0", where a range/],
    ["1<=*<=2", /line 16: At the centre of the region this probability is -0.5/],
  ])("refuses the region %s", async (region, message) => {
    expect(await failure(lowest(RELAY, region))).toMatch(message);
  });

  it("leaves out the part of a region that gives no probabilities, and says so", async () => {
    const { mdp, uncertainty, warnings } = await open(relay(), { goal: ["lost"], region: "p=0,0.5<=q<=1.3" });
    expect(warnings).toEqual([expect.stringMatching(/line 24: In part of the region this probability is below 0/)]);
    expect(solve(mdp, uncertainty).value).toBeCloseTo(0, 7);
  });
});
