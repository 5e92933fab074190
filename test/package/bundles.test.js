import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { root, runModule } from "../support/shell.js";

const read = (file) => readFileSync(join(root, file), "utf8");
const analyse = async (entry, options) =>
  (await build({ entryPoints: [entry], bundle: true, format: "esm", write: false, metafile: true, ...options }))
    .metafile;
const importsOf = async (name) => {
  const { inputs } = await analyse(`dist/${name}.js`, { external: ["*"] });
  return [...new Set(inputs[`dist/${name}.js`].imports.map(({ path }) => path))];
};

test("the main entry is one file of at most 175 KB gzipped, WebAssembly included", async () => {
  expect(await importsOf("index")).toEqual([]);
  expect(read("dist/index.js")).toContain("\\0asm");
  expect(gzipSync(read("dist/index.js")).length).toBeLessThanOrEqual(175_000);
});

test("the main entry holds no command-line, file or plotting code", async () => {
  const files = Object.keys((await analyse("src/index.ts")).inputs);
  expect(files).toContain("src/wasm/instance.ts");
  const foreign =
    /^src\/(cli|formats|report|workers|examples)\/|node_modules\/(commander|papaparse|json5|echarts|zrender)\//;
  expect(files.filter((file) => foreign.test(file))).toEqual([]);
});

test.each(["examples", "workers", "report"])("the entry %s imports the main entry only", async (name) => {
  expect(await importsOf(name)).toEqual(["./index.js"]);
});

test("the libraries for gzip, workbooks and Parquet load only on demand", async () => {
  const { inputs } = await analyse("dist/formats.js", { external: ["*"] });
  const imports = new Set(inputs["dist/formats.js"].imports.map(({ path, kind }) => `${kind} ${path}`));
  const lazy = ["gzip", "parquet", "workbook"].map((name) => `read-${name}`);
  expect([...imports].sort()).toEqual([
    ...lazy.map((name) => `dynamic-import ./${name}.js`),
    "import-statement ./index.js",
  ]);
  for (const name of lazy) expect(await importsOf(name)).toEqual([]);
});

test("all entries throw the same error class, and load the WebAssembly once", async () => {
  const output = await runModule(`
    let instances = 0;
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, { construct: (Base, given) => (instances++, new Base(...given)) });
    const { RobustMdpError, createMdp, solve } = await import("robust-mdp");
    const [formats, examples, workers, report] = await Promise.all(
      ["formats", "examples", "workers", "report"].map((name) => import("robust-mdp/" + name)));
    const mdp = createMdp(examples.gridWorld().model);
    const uncertainty = { kind: "l1", radius: 0.1 };
    report.renderReport({ mdp, task: "solve", runs: [{ result: solve(mdp, uncertainty), uncertainty }] });
    const faults = [() => formats.readProblem(""), () => examples.gridWorld({ size: 0 }),
      () => workers.solve(mdp, { kind: "l7" }), () => report.renderReport({})];
    const errors = await Promise.all(faults.map((fault) => Promise.resolve().then(fault).catch((error) => error)));
    console.log(JSON.stringify([instances, errors.map((error) => error instanceof RobustMdpError)]));`);
  expect(JSON.parse(output)).toEqual([1, [true, true, true, true]]);
});

test("the licences of bundled packages are shipped", () => {
  const licenses = read("dist/THIRD-PARTY-LICENSES.txt");
  for (const name of ["assemblyscript", "commander", "echarts", "hyparquet", "pako", "papaparse", "saxen", "zrender"]) {
    expect(licenses).toContain(read(`node_modules/${name}/LICENSE`).trim());
  }
  expect(licenses).toContain("Copyright (c) 2013 jStat");
});

test("the lock file names no registry", () => {
  const { packages } = JSON.parse(read("package-lock.json"));
  expect(Object.keys(packages).filter((name) => "resolved" in packages[name])).toEqual([]);
});
