// The built package, as a program written against release 1 meets it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { root, run, runModule } from "../support/shell.js";
import { expectKept, here, stored } from "./support.js";

test("every path of the package leads to the file that it did", () => {
  const { exports, bin } = stored("../../package.json");
  const released = stored("paths.json");
  expectKept({ exports, bin }, released);
  const files = Object.values({ ...released.exports, ...released.bin }).flatMap((target) =>
    typeof target === "string" ? target : Object.values(target),
  );
  expect(files.filter((file) => !existsSync(join(root, file)))).toEqual([]);
});

test("the consumer type-checks against the shipped declarations", async () => {
  const compiler = join(root, "node_modules/typescript/bin/tsc");
  expect(await run(process.execPath, [compiler, "--project", here("consumer")])).toBe("");
});

test("the consumer gets the answers that it did", async () => {
  const { outputFiles } = await build({
    entryPoints: [here("consumer/main.ts")],
    bundle: true,
    packages: "external",
    format: "esm",
    write: false,
  });
  const output = await runModule(`
    import { readFileSync } from "node:fs";
    const wasmBytes = readFileSync(new URL(import.meta.resolve("robust-mdp/robust-mdp.wasm")));
    ${outputFiles[0].text}`);
  expectKept(JSON.parse(output), stored("consumer-answers.json"));
});

test("every error code has the cause that it had", async () => {
  const faults = {
    // It comes first, while the WebAssembly is not loaded yet.
    "unsupported-runtime": "withoutWebAssembly(() => solve(mdp))",
    "invalid-model": "createMdp({ ...model, transitions: [[[0.5, 0.1]], [[0, 1]]] })",
    "invalid-policy": "evaluate(mdp, ['fly', 'fly'])",
    "invalid-uncertainty": "solve(mdp, { kind: 'l1', radius: -1 })",
    "empty-set": "solve(mdp, { kind: 'interval', lower: [[[0.6, 0.6]], [[0, 1]]], upper: [[[1, 1]], [[0, 1]]] })",
    "invalid-option": "solve(mdp, null, { tolerance: -1 })",
    "invalid-log": "confidenceSet(mdp, [{ state: 1, action: 0, next: 0 }])",
    "invalid-file": "readProblem('{ \"model\": ')",
    "too-large": "createMdp({ ...model, transitions: [{ state: 0, action: 0, next: 2e9, probability: 1 }] })",
    "numerical-failure": "solve(createMdp({ ...model, costs: [-1e100, 1e100] }), vast)",
  };
  const output = await runModule(`
    import { confidenceSet, createMdp, evaluate, RobustMdpError, solve } from "robust-mdp";
    import { readProblem } from "robust-mdp/formats";
    const model = { discount: 0.5, transitions: [[[0.5, 0.5]], [[0, 1]]], costs: [0, 1] };
    const mdp = createMdp(model);
    const directions = [[[[1e300, -1e300]], [[0, 0]]]];
    const vast = { kind: "affine", directions, region: { lower: [-1e300], upper: [1e300] } };
    function withoutWebAssembly(work) {
      const kept = WebAssembly;
      delete globalThis.WebAssembly;
      try { work(); } finally { globalThis.WebAssembly = kept; }
    }
    for (const fault of [${Object.values(faults).map((call) => `async () => ${call}`)}]) {
      console.log(await fault().then(() => "none", (error) => error instanceof RobustMdpError && error.code));
    }`);
  expect(output.trim().split("\n")).toEqual(Object.keys(faults));
});
