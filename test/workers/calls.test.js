import { availableParallelism } from "node:os";
import { describe, expect, test } from "vitest";
import { gridWorld, gridWorldEllipsoid, machineReplacement } from "../../src/examples/index.js";
import * as direct from "../../src/index.js";
import { batch, evaluate, solve, useWorkerScript } from "../../src/workers/index.js";
import { range } from "../support/random.js";
import { runModule } from "../support/shell.js";

const { createMdp, RobustMdpError } = direct;
const { model, policy } = machineReplacement();
const mdp = createMdp(model);
const ball = { kind: "l1", radius: 0.2, scope: "state" };
const search = { method: "langevin", maxIterations: 40 };
const unending = { method: "langevin", maxIterations: 1e9, timeLimit: 1000 };
const coupled = { kind: "l2", radius: 0.3, scope: "model" };
const grid = createMdp(gridWorld().model);
const endless = (options) => evaluate(grid, "uniform", gridWorldEllipsoid(10), { ...unending, ...options });
const withoutTime = ({ seconds: _, ...rest }) => rest;

describe("evaluate and solve", () => {
  test("give what the synchronous calls give", async () => {
    expect(await solve(mdp)).toEqual({ ...direct.solve(mdp) });
    expect(await solve(mdp, ball)).toEqual({ ...direct.solve(mdp, ball) });
    expect(await evaluate(grid, "uniform", ball)).toEqual({ ...direct.evaluate(grid, "uniform", ball) });
    expect(await evaluate(mdp, policy, coupled, search)).toEqual({ ...direct.evaluate(mdp, policy, coupled, search) });
  });

  test("deliver every progress record, in order", async () => {
    const [here, there] = [[], []];
    direct.evaluate(mdp, policy, coupled, { ...search, onProgress: (record) => here.push(record) });
    await evaluate(mdp, policy, coupled, { ...search, onProgress: (record) => there.push(record) });
    expect(here.length).toBeGreaterThan(2);
    expect(there.map(withoutTime)).toEqual(here.map(withoutTime));
  });

  test.each([1, 3])("stop a short run at record %i, as the synchronous calls do", async (last) => {
    let calls = 0;
    const options = { ...search, onProgress: () => ++calls < last };
    const result = await evaluate(mdp, policy, coupled, options);
    expect([calls, result.status]).toEqual([last, "stopped"]);
    calls = 0;
    expect(result).toEqual({ ...direct.evaluate(mdp, policy, coupled, options) });
  });

  test("stop a long run with its answer so far", async () => {
    const seen = [];
    const result = await endless({ onProgress: (record) => seen.push(record) && record.seconds < 0.4 });
    expect(seen.filter(({ seconds }) => seconds >= 0.4)).toHaveLength(1);
    expect(result.status).toBe("stopped");
    expect(result.bounds.lower).toBeGreaterThanOrEqual(seen.at(-1).bounds.lower - 1e-9);
  });

  test("reject with the reason of a signal, before, during and while waiting for a core", async () => {
    const reason = new Error("enough");
    await expect(solve(mdp, ball, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);

    const [running, waiting] = [new AbortController(), new AbortController()];
    const busy = range(availableParallelism(), () => endless({ signal: running.signal }).catch((error) => error));
    const impatient = solve(mdp, ball, { signal: waiting.signal });
    const patient = solve(mdp, ball);
    setTimeout(() => waiting.abort(reason), 200);
    await expect(impatient).rejects.toBe(reason);
    running.abort(reason);
    expect(new Set(await Promise.all(busy))).toEqual(new Set([reason]));
    expect((await patient).value).toBe(direct.solve(mdp, ball).value);
  });

  test("reject with what onProgress throws", async () => {
    const fail = () => {
      throw new RangeError("mine");
    };
    await expect(endless({ onProgress: fail })).rejects.toThrow(RangeError);
  });

  test("take their arguments as they are at the call", async () => {
    const changing = { ...ball };
    const pending = solve(mdp, changing);
    changing.radius = 1;
    expect((await pending).value).toBe(direct.solve(mdp, ball).value);
  });

  test.each([
    ["invalid-uncertainty", /radius/, () => solve(mdp, { kind: "l1", radius: -1 })],
    ["invalid-uncertainty", /functions/, () => solve(mdp, { project: (point) => point })],
    ["invalid-policy", /policy/, () => evaluate(mdp, [[1]])],
    ["invalid-model", /createMdp/, () => solve(model)],
    ["invalid-option", /timeLimit/, () => solve(mdp, ball, { timelimit: 1 })],
    ["invalid-option", /AbortSignal/, () => solve(mdp, ball, { signal: new AbortController() })],
    ["invalid-option", /must be a function/, () => solve(mdp, ball, { onProgress: true })],
    ["invalid-option", /plain data/, () => solve(mdp, ball, { seed: () => 1 })],
    ["invalid-option", /URL/, async () => useWorkerScript()],
  ])("refuse with %s: %s", async (code, message, call) => {
    const error = await call().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RobustMdpError);
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test("keep Node alive while they work, and not after", async () => {
    const program = `import { createMdp } from "robust-mdp"; import { solve } from "robust-mdp/workers";
      const mdp = createMdp({ discount: 0.5, transitions: [[[1]]], costs: [3] });
      solve(mdp).then(() => solve(mdp)).then(({ status }) => console.log(status));`;
    // An idle worker lives for longer than this.
    expect(await runModule(program, { timeout: 20_000 })).toBe("optimal\n");
  });
});

describe("batch", () => {
  const jobs = range(6, (seed) =>
    seed % 3
      ? { task: "evaluate", mdp, policy, uncertainty: coupled, options: { ...search, seed } }
      : { task: "solve", mdp: grid, uncertainty: { ...ball, radius: seed / 10 } },
  );

  test.each([1, 2, 5])("gives the synchronous results in order, on %i workers", async (workers) => {
    const [watched, ended] = [new Set(), []];
    const onResult = (result, index) => (ended[index] = result);
    const results = await batch(jobs, { workers, onResult, onProgress: (_, index) => watched.add(index) });
    const expected = jobs.map((job) =>
      job.task === "solve" ? direct.solve(grid, job.uncertainty) : direct.evaluate(mdp, policy, coupled, job.options),
    );
    expect(results).toEqual(expected.map((result) => ({ ...result })));
    expect(ended).toEqual(results);
    expect([...watched]).toEqual(expect.arrayContaining([1, 2, 4, 5]));
  });

  test("builds confidence sets from one iterator, or takes them ready-made", async () => {
    const log = [...direct.simulate(mdp, policy, { steps: 500 })];
    const shared = log.values();
    const common = { task: "evaluate", mdp, policy, options: { method: "frank-wolfe" } };
    const sets = [0.8, 0.95].map((level) => direct.confidenceSet(mdp, log, { level }));
    const built = await batch([0.8, 0.95].map((level) => ({ ...common, log: shared, confidence: { level } })));
    const given = await batch(sets.map((uncertainty) => ({ ...common, uncertainty })));
    expect(built).toEqual(given.map((result, index) => ({ ...result, confidenceSet: sets[index] })));
    expect(built[1].value).toBeGreaterThan(built[0].value);
  });

  test.each([1, 4])("reports the first bad job, on %i workers", async (workers) => {
    const bad = [jobs[0], { ...jobs[1], policy: [] }, { ...jobs[0], uncertainty: { kind: "l7" } }];
    const message = expect.stringMatching(/^Job 1: /);
    await expect(batch(bad, { workers })).rejects.toMatchObject({ code: "invalid-policy", message });
  });

  test("ends every job on a signal", async () => {
    const controller = new AbortController();
    const long = range(4, () => ({ ...jobs[1], options: unending }));
    const pending = batch(long, { signal: controller.signal, onProgress: () => controller.abort() });
    await expect(pending).rejects.toMatchObject({ name: "AbortError" });
  });

  test("of nothing is empty", async () => {
    expect(await batch([])).toEqual([]);
  });

  test.each([
    [/task is missing/, [{ mdp }], {}],
    [/unknown key "policy"/, [{ task: "solve", mdp, policy }], {}],
    [/both a log and an uncertainty/, [{ task: "solve", mdp, log: [], uncertainty: ball }], {}],
    [/no log/, [{ task: "solve", mdp, confidence: {} }], {}],
    [/last argument/, [{ task: "solve", mdp, options: { onProgress() {} } }], {}],
    [/must be a list/, jobs[0], {}],
    [/workers must be/, jobs, { workers: 0 }],
  ])("refuses: %s", async (message, given, options) => {
    await expect(batch(given, options)).rejects.toThrow(message);
  });
});

describe("shouldStop", () => {
  test("ends a run with its best result, and changes nothing if it never says so", async () => {
    let asked = 0;
    expect((await endless({ shouldStop: () => ++asked > 3 })).status).toBe("stopped");
    expect(await solve(mdp, ball, { shouldStop: () => false })).toEqual({ ...direct.solve(mdp, ball) });
  });

  test("keeps a batch's finished results, and begins no more jobs", async () => {
    const long = {
      task: "evaluate",
      mdp: grid,
      policy: "uniform",
      uncertainty: gridWorldEllipsoid(10),
      options: unending,
    };
    let running = false;
    const onProgress = (_, index) => {
      running ||= index === 1;
    };
    const results = await batch([{ task: "solve", mdp }, long, long], {
      workers: 1,
      onProgress,
      shouldStop: () => running,
    });
    expect(results.map(({ status }) => status)).toEqual(["optimal", "stopped"]);
  });

  test("rejects with what it throws", async () => {
    const shouldStop = () => {
      throw new RangeError("from the caller");
    };
    await expect(endless({ shouldStop })).rejects.toThrow(RangeError);
    await expect(batch([{ task: "solve", mdp }], { shouldStop })).rejects.toThrow(RangeError);
  });
});
