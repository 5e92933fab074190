import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { CLEAN } from "../formats/support.js";
import { range } from "../support/random.js";
import { referenceCases, referenceFile, relativeError } from "../support/reference.js";
import { SWEEPING } from "../support/sweep.js";
import { workspace } from "./support.js";

const cases = referenceCases("machine");
const log = readFileSync(referenceFile("machine-log.csv"));
const { start, json, refusal, succeed } = workspace({
  ...Object.fromEntries(cases.map(({ name, problem }) => [`${name}.json`, problem])),
  "log.csv": log,
  "m.csv": CLEAN,
  "coin.csv": "state,action,next,cost,count\na,go,a,1,60\na,go,b,1,40\nb,go,b,5,30\n",
});
const QUICK = "--tolerance 0.5";

describe.concurrent("--log", () => {
  it.each(cases)("evaluates $name from a gzipped log on standard input", async ({ name, evaluate }) => {
    const { value } = await json(`evaluate ${name}.json --log - --confidence 95% --tolerance 0.2`, gzipSync(log));
    expect(relativeError(value, evaluate)).toBeLessThan(1e-3);
  });

  it("says what the guarantee is and what it rests on", async () => {
    const { stdout } = await succeed(`solve --log log.csv --discount 0.8 ${QUICK}`);
    const [plugIn, guaranteed] = /Plug-in estimate +([\d.]+).*\nGuaranteed cost +at most ([\d.]+), with 95% confidence/
      .exec(stdout)
      .slice(1)
      .map(Number);
    expect(guaranteed).toBeGreaterThan(plugIn);
    expect(stdout).toMatch(/1,000 observations; \d+ state-action pairs? never visited/);
    expect(stdout).toMatch(/more data helps most there:\nState +Action +Visits +Share\n\w+ +\w+ +\d+ +[\d.]+%/);
    expect(stdout).toMatch(/asymptotic.*never shows is taken to be impossible/s);
  });

  it("leaves a pair that was never visited wholly uncertain", async () => {
    const { stdout } = await succeed(
      "solve m.csv --discount 0.5 --log -",
      "state,action,next\nusé,wait,usé\nusé,repair,good\n",
    );
    expect(stdout).toMatch(/1 state-action pair never visited.*\ngood +2401 .*wholly uncertain: \(good, wait\)/s);
  });

  it("opens unseen transitions under --support full, and says so beside the JSON", async () => {
    const { stdout, stderr } = await succeed(
      `solve --log coin.csv --discount 0.5 --support full --json --kernel ${QUICK}`,
    );
    expect(JSON.parse(stdout).kernel).toHaveLength(4);
    expect(stderr).toMatch(/^note: A transition that the log never shows is possible/m);
  });

  it("gives a curve over levels, and other shapes and scopes", async () => {
    const line = "solve --log coin.csv --discount 0.5";
    const [low, high] = await json(`${line} --confidence 0.5,0.99`);
    expect(low.value).toBeLessThan(high.value);
    expect((await succeed(`${line} --confidence 0.5,0.99`)).stdout).toMatch(/Plug-in.*Confidence.*50%.*99%/s);
    // One row is uncertain, so the hull is the set itself, and the ellipsoid is the textbook interval.
    expect((await json(`${line} --confidence 0.99 --scope pair`)).value).toBeCloseTo(high.value, 4);
    const { kernel } = await json(`${line} --shape ellipsoid --kernel`);
    expect(kernel[1].probability).toBeCloseTo(0.4 + 1.959964 * Math.sqrt(0.24 / 100), 4);
  });

  it("gives the file and line of a transition that the model rules out", async () => {
    const message = await refusal(
      "solve m.csv --discount 0.9 --log -",
      "state,action,next\ngood,wait,usé\nusé,wait,good\n",
    );
    expect(message).toMatch(/^error: standard input.*line 3.*"usé".*"wait".*"good"/i);
  });

  it.runIf(SWEEPING)("streams a log that is several times the size of the heap", async () => {
    const { child, ended } = start("solve --log - --discount 0.5", ["--max-old-space-size=24"]);
    const block = `a,go,a,1,${"x".repeat(190)}\n`.repeat(1000);
    Readable.from(["state,action,next,cost,note\n", ...range(400, () => block)]).pipe(child.stdin);
    expect((await ended).stdout).toContain("400,000 observations");
  });
});

describe.concurrent("simulate", () => {
  it("draws a seeded log in episodes, which --log reads", async () => {
    const line = "simulate m.csv --policy uniform --steps 50 --episode-length 10";
    const [first, again, other] = await Promise.all(
      [1, 1, 2].map(async (seed) => (await succeed(`${line} --seed ${seed}`)).stdout),
    );
    expect(first).toBe(again);
    expect(first).not.toBe(other);
    expect(first.trimEnd().split("\n").at(-1)).toMatch(/^4,9,/);
    expect((await succeed(`solve m.csv --discount 0.5 --log - ${QUICK}`, first)).stdout).toContain("50 observations");
  });
});
