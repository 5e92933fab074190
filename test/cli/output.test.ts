import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { formatBound } from "../../src/cli/text.js";
import { createMdp, evaluate, solve, withKernel } from "../../src/index.js";
import { CLEAN, csv, HEADER } from "../formats/support.js";
import { range, seeded } from "../support/random.js";
import { referenceCases } from "../support/reference.js";
import { example, workspace } from "./support.js";

const { problem } = referenceCases("balls").find(({ name }) => name === "l1-state-nominal");
const { folder, path, start, json, refusal, succeed } = workspace({
  "p.json": problem,
  "machine.csv": readFileSync(example("machine.csv")),
  "ring.csv": csv([HEADER, ...range(20_000, (state) => [state, 0, (state + 1) % 20_000, 1, state % 7])]),
  "odd.csv": CLEAN.replaceAll("good", "\x1b[31m<b>=red").replace("repair", "Wait"),
  "kept.csv": "kept",
  "interrupted.csv": "kept",
  "private.csv": "old",
});
const read = (name) => readFileSync(path(name), "utf8");

describe.concurrent("--json", () => {
  it("holds the result's fields, and the kernel only on request", async () => {
    const mdp = createMdp(problem.model);
    const { kernel: _, ...fields } = solve(mdp, problem.uncertainty);
    expect(await json("solve p.json")).toEqual(JSON.parse(JSON.stringify(fields)));
    const { kernel, policy, value } = await json("solve p.json --kernel");
    expect(kernel[0]).toEqual({
      state: "0",
      action: "0",
      next: expect.any(String),
      probability: expect.any(Number),
      cost: expect.any(Number),
    });
    for (const worst of [
      withKernel(mdp, kernel),
      createMdp({ ...problem.model, states: mdp.states, transitions: kernel }),
    ]) {
      expect(evaluate(worst, policy).value).toBeCloseTo(value, 5);
    }
  });

  it("arrives whole through a slow pipe", async () => {
    const { child, ended } = start("solve ring.csv --discount 0.9 --json --kernel");
    child.stdout.once("data", () => {
      child.stdout.pause();
      setTimeout(() => child.stdout.resume(), 200);
    });
    expect(JSON.parse((await ended).stdout).kernel).toHaveLength(20_000);
  });

  it.each(["solve ring.csv --discount 0.9 --json --kernel", "simulate p.json --steps 1e12"])(
    "ends quietly when the reader leaves: %s",
    async (line) => {
      const { child, ended } = start(line);
      child.stdout.once("data", () => child.stdout.destroy());
      expect(await ended).toMatchObject({ code: 0, stderr: "" });
    },
  );
});

describe.concurrent("readable output", () => {
  it("shows the value, the status and each state's action, with no progress in a pipe", async () => {
    const { stdout, stderr } = await succeed("solve machine.csv --discount 0.8");
    expect(stdout).toMatch(/Expected cost +5.976245\n/);
    expect(stdout).toMatch(/Status +optimal\n/);
    expect(stdout).toMatch(/\n8 +12.88065 +repair\n/);
    expect(stderr).toBe("");
  });

  it("says that a limit stopped the run", async () => {
    const { stdout } = await succeed(
      "evaluate p.json --scope model --method langevin --max-iterations 1e9 --time-limit 0.01",
    );
    expect(stdout).toContain("stopped by a limit");
  });

  it.skipIf(process.platform === "win32")("draws progress on a terminal, and wipes it", async () => {
    const line = "evaluate p.json --scope model --method langevin --max-iterations 1e9 --time-limit 100";
    const terminal = "--import=data:text/javascript,process.stderr.isTTY=true;process.env.TERM=`xterm`";
    const { child, ended } = start(line, [terminal]);
    child.stderr.once("data", () => child.kill("SIGINT"));
    const { stderr } = await ended;
    expect(stderr).toMatch(/^\r[\d.]+ s, iteration \d+, value /);
    expect(stderr.endsWith("\r\x1b[K")).toBe(true);
  });

  it("stays short for a large model", async () => {
    const { stdout } = await succeed("solve ring.csv --discount 0.9");
    expect(stdout.split("\n").length).toBeLessThan(40);
    expect(stdout).toContain("19,980 more states");
  });

  it("shows the state that a large model starts in", async () => {
    const { stdout } = await succeed("solve ring.csv --discount 0.9 --initial -", "state,probability\n777,1\n");
    expect(stdout).toMatch(/State +Value +Policy\n777 .*\n0 /);
    expect(stdout).toContain("19,979 more states");
  });

  it("gives no value for a horizon that was stopped before step 0", async () => {
    const { stdout } = await succeed("solve machine.csv --horizon 1000 --set l1 --radius 0.2 --max-iterations 3");
    expect(stdout).toMatch(/Worst-case cost +unknown: the stop came before step 0\nBounds .*\nStatus +stopped/);
    expect(stdout).not.toMatch(/for step 0|at step 0/);
  });

  it("prints a list of radii as a curve", async () => {
    const { stdout } = await succeed("solve machine.csv --discount 0.8 --set l1 --radius 0,0.2");
    expect(stdout).toMatch(/Radius +Worst-case cost.*\n +0 +5.976245 .*optimal\n +0.2 +8.79/);
  });

  it("neutralises control characters, and warns on standard error", async () => {
    const { stdout, stderr } = await succeed("solve odd.csv --discount 0.9");
    expect(stdout).toContain("\\u001b[31m");
    expect(stdout + stderr).not.toContain("\x1b");
    expect(stderr).toMatch(/^warning: odd.csv, line 5: .*letter case.*\n$/);
  });

  it("rounds bounds outward, by less than a last digit", () => {
    const random = seeded(1);
    const values = [
      0,
      1,
      -1,
      0.1,
      9.9999999,
      -9.9999999,
      1e-300,
      ...range(2000, () => (random() - 0.5) * 10 ** (30 * random() - 15)),
    ];
    for (const value of values) {
      const [lower, upper] = ["lower", "upper"].map((side) =>
        Number(formatBound({ lower: value, upper: value }, side)),
      );
      expect(lower <= value && value <= upper && upper - lower <= 1.1e-6 * Math.abs(value), String(value)).toBe(true);
    }
  });
});

describe("files", () => {
  it("writes a randomised policy that reads back unchanged, as CSV, gzipped, or in the JSON", async () => {
    const best = await json("solve p.json --out policy.csv.gz");
    expect(best.policy.flat().some((share) => share > 0 && share < 1)).toBe(true);
    expect((await succeed("solve p.json --out -")).stdout).toBe(
      gunzipSync(readFileSync(path("policy.csv.gz"))).toString(),
    );
    expect((await json("evaluate p.json --policy policy.csv.gz")).policy).toEqual(best.policy);
    expect((await json("evaluate p.json --policy -", JSON.stringify(best))).policy).toEqual(best.policy);
  });

  it("writes a report in which labels are text", async () => {
    await succeed("solve odd.csv --discount 0.9 --set l1 --radius 0,0.1 --report report.html");
    expect(read("report.html")).toMatch(/^<!doctype html>.*letter case/is);
    expect(read("report.html")).not.toContain("<b>=red");
  });

  it("leaves an existing file alone when the run fails, and checks paths before reading anything", async () => {
    await refusal("solve machine.csv --out kept.csv");
    expect(await refusal("solve missing.csv --out kept.csv --report nowhere/r.html")).toMatch(/folder does not exist/);
    expect(await refusal("solve kept.csv --out ./kept.csv")).toMatch(/same file twice/);
    expect(await refusal("solve p.json --out new --report new")).toMatch(/same file twice/);
    expect(read("kept.csv")).toBe("kept");
  });

  it.skipIf(process.platform === "win32")("writes through a link, and keeps the file's permissions", async () => {
    chmodSync(path("private.csv"), 0o600);
    symlinkSync("private.csv", path("link.csv"));
    await succeed("solve p.json --out link.csv");
    expect(read("private.csv")).toMatch(/^state,action,probability\n/);
    expect([lstatSync(path("link.csv")).isSymbolicLink(), statSync(path("private.csv")).mode & 0o777]).toEqual([
      true,
      0o600,
    ]);
  });

  it.skipIf(process.platform === "win32")("leaves no half file after Ctrl-C", async () => {
    const partial = () => readdirSync(folder).filter((name) => name.endsWith(".tmp"));
    const { child, ended } = start("simulate p.json --steps 1e9 --out interrupted.csv");
    const begun = () => partial().some((name) => statSync(path(name), { throwIfNoEntry: false })?.size > 0);
    await expect
      .poll(begun, { timeout: 10_000 })
      .toBe(true)
      .finally(() => child.kill("SIGINT"));
    expect((await ended).signal).toBe("SIGINT");
    expect([read("interrupted.csv"), partial()]).toEqual(["kept", []]);
  });
});
