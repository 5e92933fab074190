import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { example, workspace } from "./support.js";

const reference = (name) => readFileSync(new URL(`../reference/${name}`, import.meta.url));
const own = (name) => readFileSync(example(name));

const { json, succeed, refusal, path } = workspace({
  "outcomes.csv": reference("outcomes/outcomes.csv"),
  ...Object.fromEntries(
    ["undiscounted.csv", "finite-horizon.json", "time-varying.csv"].map((name) => [
      name,
      reference(`questions/${name}`),
    ]),
  ),
  "m.tra.gz": gzipSync(own("bridge.tra")),
  "m.lab": own("bridge.lab"),
  "m.srew.gz": gzipSync(own("bridge.srew")),
  "relay.drn": own("relay.drn"),
  "costless.csv": 'state,action,next,p\na,x,"b,1",0.3\na,x,c,0.7\na,y,c,0.5\na,y,d,0.5\nc,x,"b,1",1\n',
  "intervals.csv":
    "period,state,action,next,lower,upper,cost\n0,a,x,a,0.5,0.9,1\n0,a,x,d,0.1,0.5,1\n1,a,x,a,0.1,0.2,1\n1,a,x,d,0.8,0.9,1\n",
  "remark.csv": "period,state,action,next,p,cost\n1,a,x,b,1,1\n2,b,x,a,1,1\n",
  "ends.csv": "state,cost\na,10\n",
  "late.csv": "step,state,action\n1,0,walk\n0,1,walk\n0,2,cross\n0,4,stay\n",
  "log.csv": "state,action,next,count,reward\nill,treat,well,30,1\nill,treat,ill,40,0\nill,treat,dead,10,0\n",
});

const asking = (command, property, ...rest) => [command, "m.tra.gz", "--property", property, ...rest];
const parsed = async (args) => JSON.parse((await succeed([...args, "--json"])).stdout);

describe.concurrent("totals, horizons and a helping nature", () => {
  it.each([
    ["--discount 1", 12.6528177],
    ["--discount 1 --horizon 4", 9.3607706],
    ["--discount 0.9 --horizon 7", 9.6170234],
    ["--discount 0.9 --nature cooperative", 5.3663579],
  ])("match the reference with %s", async (flags, value) => {
    expect(await json(`solve outcomes.csv --set l1 --radius 0.2 ${flags}`)).toMatchObject({
      value: expect.closeTo(value, 5),
      status: "optimal",
    });
  });

  it("take a table at discount 1", async () => {
    const { stateValues, policy, actions } = await json("solve undiscounted.csv --discount 1");
    expect(stateValues[0]).toBeCloseTo(0.8, 9);
    expect(actions[policy[0].indexOf(1)]).toBe("treat");
  });

  it("take pymdptoolbox's arrays with a horizon", async () => {
    expect((await json("solve finite-horizon.json")).stateValues).toEqual([4, 6]);
    expect((await json("solve finite-horizon.json --horizon 1")).stateValues).toEqual([1, 3]);
  });

  it("take rows, intervals and terminal costs that vary by period", async () => {
    const from = async (line) => (await json(`solve ${line}`)).stateValues[0];
    expect(await from("time-varying.csv --discount 0.97")).toBeCloseTo(1.873, 9);
    expect(await from("time-varying.csv --horizon 3")).toBeCloseTo(2.62, 9);
    expect(await from("intervals.csv --terminal-costs ends.csv")).toBeCloseTo(1.9 + 0.18 * 10, 9);
    expect(await from("intervals.csv --nature cooperative")).toBeCloseTo(1.5, 9);
  });

  it("pass over a period column beside a discounted model that is whole without it", async () => {
    const { stdout, stderr } = await succeed("solve remark.csv --discount 0.5 --json");
    expect(JSON.parse(stdout).value).toBeCloseTo(2, 9);
    expect(stderr).toMatch(/"period" is ignored/);
  });

  it("take a log", async () => {
    const { stateValues } = await json("solve --log log.csv --horizon 2 --set none");
    expect(stateValues[0]).toBeCloseTo(0.375 * 1.5, 9);
    const { stdout } = await succeed("solve --log log.csv --horizon 2");
    expect(stdout).toMatch(/Guaranteed reward +at least/);
    expect((await succeed("solve --log log.csv --discount 1 --nature cooperative")).stdout).not.toMatch(/Guaranteed/);
  });
});

describe.concurrent("a chance", () => {
  it("is asked of a table without costs", async () => {
    const from = async (flags) => (await json(`solve costless.csv --goal "b,1" ${flags}`)).stateValues[0];
    expect(await from("")).toBeCloseTo(1, 9);
    expect(await from("--avoid c")).toBeCloseTo(0.3, 9);
    expect(await from("--minimize")).toBeCloseTo(0.5, 9);
  });

  it("is never called a reward, in the summary or the report", async () => {
    const { stdout } = await succeed(asking("solve", 'Pmaxmax=? [ !"lost" U<=9 "home" ]', "--report", "chance.html"));
    expect(stdout).toMatch(
      /Question +the chance of safely reaching the goal within 9 steps\nGoal +state 3\nAvoid +state 4/,
    );
    expect(stdout).toMatch(/Best-case chance +0\.9999/);
    const report = readFileSync(path("chance.html"), "utf8").replace(/<style.*?<\/style>|<.*?>/gs, "");
    expect(report).toMatch(/The policy by step.*steps 0 to 5: walk.*steps 6 to 8: ford/s);
    for (const text of [stdout, report]) expect(text).not.toMatch(/reward|cost|worst|discounted/i);
  });

  it("takes a log that goes on after the goal", async () => {
    const log = "state,action,next,count\n0,ford,3,80\n0,ford,4,20\n3,stay,3,50\n";
    const { stdout } = await succeed("solve m.tra.gz --goal home --horizon 1 --log -", log);
    expect(stdout).toMatch(/Plug-in estimate +0\.8 .*\nGuaranteed chance +at least 0\.[67]/);
  });

  it("has a curve", async () => {
    const curve = await json("solve m.tra.gz --goal home --horizon 1 --set l1 --radius 0,0.1 --nature cooperative");
    expect(curve.map(({ value }) => value)).toEqual([expect.closeTo(0.8, 9), expect.closeTo(0.85, 9)]);
  });

  it("comes with the parameters that give it", async () => {
    const line = "solve relay.drn --goal arrived --region 0.2<=p<=0.7,0.8<=q<=0.9";
    expect((await json(line)).parameters).toEqual({ p: expect.closeTo(0.4, 3), q: expect.closeTo(0.8, 6) });
    expect((await succeed(line)).stdout).toMatch(/Lowest chance +0\.64\n.*\nParameters +p = 0\.(4|399)/);
    expect(await json(`${line} --scope pair`)).not.toHaveProperty("parameters");
  });
});

it("writes an infinite value as a word, and explains it", async () => {
  const args = asking("solve", 'Rminmax=? [ F "lost" ]');
  expect(await parsed(args)).toMatchObject({
    value: "Infinity",
    bounds: { lower: "Infinity", upper: "Infinity" },
    nominalValue: "Infinity",
    stateValues: ["Infinity", "Infinity", "Infinity", "Infinity", 0],
    status: "optimal",
  });
  for (const more of [[], ["--set", "l1", "--radius", "0,0.1"]]) {
    await succeed([...args, ...more, "--report", "infinite.html"]);
    const report = readFileSync(path("infinite.html"), "utf8");
    expect(report).toMatch(/<strong>∞<\/strong>.*the goal may be missed/s);
    expect(report).not.toMatch(/NaN|Infinity|undefined/);
  }
});

it("reads back a policy by step, from its table and from the JSON", async () => {
  const model = "outcomes.csv --set l1 --radius 0.2 --horizon 6";
  const { stdout } = await succeed(`solve ${model} --out steps.csv --json`);
  const solved = JSON.parse(stdout);
  expect(Math.max(...solved.policyByStep.step)).toBeGreaterThan(0);
  expect(readFileSync(path("steps.csv"), "utf8")).toMatch(/^step,state,action,probability\n0,0,/);
  expect((await json(`evaluate ${model} --policy steps.csv`)).value).toBeCloseTo(solved.value, 9);
  expect((await json(`evaluate ${model} --policy -`, stdout)).value).toBeCloseTo(solved.value, 9);
  expect((await json(`evaluate ${model} --policy -`, JSON.stringify(solved.policy))).value).toBeGreaterThan(
    solved.value + 1e-6,
  );
  expect(await refusal("evaluate outcomes.csv --discount 0.9 --policy steps.csv")).toMatch(/needs a horizon/);
  expect(await refusal("evaluate outcomes.csv --discount 0.9 --policy -", stdout)).toMatch(/needs a horizon/);
});

it.concurrent.each([
  [asking("solve", 'Pmaxmin=? [ F "home" ]', "--nature", "cooperative"), /contradicts --property/],
  [asking("solve", 'Pmax=? [ F<=2 "home" ]', "--horizon", "3"), /--horizon does not go with/],
  ["solve m.tra.gz --goal home --out m.lab", /names the same file twice/],
  ["solve m.tra.gz --goal hom", /Did you mean "home"/],
  ["solve m.tra.gz --goal home --region p=1", /has no parameters/],
  ["solve m.tra.gz --goal home --terminal-costs ends.csv", /takes no terminal values/],
  ["evaluate m.tra.gz --goal home --horizon 3 --policy late.csv", /late.csv: .* no row for state "0" at step 0/],
  ["solve undiscounted.csv --discount 1.01", /--discount must be .* from 0 to 1/],
  ["solve undiscounted.csv --horizon 2 --terminal-costs ends.csv", /give --terminal-rewards/],
  ["solve undiscounted.csv --discount 1 --avoid dead", /needs a goal/],
  ["solve --log log.csv --goal well", /--goal needs a model file/],
  ["solve time-varying.csv --log log.csv", /vary by period/],
  ["simulate time-varying.csv", /period/],
])("refuses %s", async (line, message) => {
  expect(await refusal(line)).toMatch(message);
});
