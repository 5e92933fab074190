// The installed tarball does one job in Node, Deno and Chromium.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, inject, test } from "vitest";
import { root, run } from "../support/shell.js";
import { expectAgreement } from "./support/agreement.js";
import { launch, visit } from "./support/browser.js";

const folder = inject("consumer");
const tool = (name, ...parameters) =>
  run(join(root, "node_modules/.bin", name), parameters, { cwd: folder, env: { DENO_NO_UPDATE_CHECK: "1" } });

test("Node: workers give what the main thread gives, and can be stopped", () => {
  const answers = inject("nodeAnswers");
  expect(answers.solved.map(({ status }) => status)).toEqual(["optimal", "optimal", "optimal", "optimal"]);
  expect(answers).toMatchObject({
    batch: answers.solved,
    robustInWorker: answers.robust,
    charts: true,
    packed: Array(3).fill(Array(6).fill(2000)),
    stoppedAtOnce: { status: "stopped" },
    stoppedLater: "stopped",
    aborted: "AbortError",
    refused: "invalid-uncertainty",
  });
});

test("Deno, with no permissions, agrees with Node", async () => {
  expectAgreement(await tool("deno", "run", "--no-prompt", "print.js"));
});

describe("Chromium", () => {
  let browser;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser?.close());

  const answersOf = (path, headers) =>
    visit(browser, { folder, path, headers }, (page) => page.textContent("output", { timeout: 120_000 }));
  const policy = (directives) => ({ "Content-Security-Policy": `default-src 'self'; ${directives}` });
  const WASM = "script-src 'self' 'wasm-unsafe-eval'";

  /** A copy of the page that imports by URL, as one without a bundler or an import map must. */
  function plainPage(name, preamble = "") {
    for (const file of ["index.html", "page.js", "packed.js"]) cpSync(join(folder, file), join(folder, name, file));
    const source = readFileSync(join(folder, "job.js"), "utf8") + preamble;
    const url = (_, entry = "/index") => `"/node_modules/robust-mdp/dist${entry}.js"`;
    writeFileSync(join(folder, name, "job.js"), source.replace(/"robust-mdp(\/\w+)?"/g, url));
    return `${name}/index.html`;
  }

  test("agrees with Node from a plain module script", async () => {
    expectAgreement(await answersOf(plainPage("plain")));
  });

  test("agrees with Node on a page with shared memory", async () => {
    const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
    expectAgreement(await answersOf(plainPage("isolated"), headers));
  });

  test("agrees with Node through esbuild", async () => {
    const options = { absWorkingDir: folder, entryPoints: ["page.js"], outdir: "esbuild", bundle: true, format: "esm" };
    expect((await build(options)).warnings).toEqual([]);
    cpSync(join(folder, "index.html"), join(folder, "esbuild/index.html"));
    expectAgreement(await answersOf("esbuild/index.html"));
  });

  test("agrees with Node through Vite", async () => {
    await tool("vite", "build", "--outDir", "vite", "--base", "./");
    expectAgreement(await answersOf("vite/index.html"));
  });

  test("agrees with Node under a strict policy, with the worker served as a file", async () => {
    const path = plainPage("strict", 'workers.useWorkerScript("/node_modules/robust-mdp/dist/worker.js");');
    expectAgreement(await answersOf(path, policy(WASM)));
  });

  test("explains a policy that forbids WebAssembly", async () => {
    expect(await answersOf(plainPage("no-wasm"), policy(""))).toMatch(/unsupported-runtime: .*'wasm-unsafe-eval'/);
  });

  test("explains a policy that forbids the worker", async () => {
    expect(await answersOf(plainPage("no-worker"), policy(WASM))).toMatch(/unsupported-runtime: .*worker-src/);
  });
});
