// Builds the package into dist/: the WebAssembly, the schema, one bundle per entry, the command, and the type declarations.
import { execFileSync } from "node:child_process";
import { copyFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { entries, onDemand, shareEntries } from "./entries.mjs";
import "./wasm.mjs";
import "./schema.mjs";
import { bundling, embedWorker, forNode, workerScript } from "./bundling.mjs";
import { thirdPartyLicenses } from "./licenses.mjs";

/**
 * @param {string} name
 * @param {string} source
 * @param {import("esbuild").BuildOptions} [options]
 * @returns {Promise<string[]>} The files whose code is in the bundle.
 */
async function bundle(name, source, options) {
  const outfile = `dist/${name}.js`;
  const isCore = source === entries.index;
  const plugins = isCore ? [] : [embedWorker, shareEntries(source)];
  const { metafile } = await build({ ...options, ...bundling, entryPoints: [source], outfile, plugins });
  const inputs = Object.entries(metafile.outputs[outfile].inputs);
  const files = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([file]) => file);
  const copy = !isCore && files.find((file) => /^src\/(errors\.ts|wasm\/(?!text|embedded))/.test(file));
  if (copy) throw new Error(`${source} would hold a second ${copy}. Reach it through an export of ${entries.index}.`);
  return files;
}

rmSync("dist", { recursive: true, force: true });
const inputs = await Promise.all([
  ...Object.entries({ ...entries, ...onDemand }).map(([name, source]) => bundle(name, source)),
  bundle("cli", "src/cli/main.ts", forNode),
  bundle("cli-listener", "src/cli/interrupt/listener.ts", { platform: "node" }),
]);
writeFileSync("dist/worker.js", await workerScript());
// The WebAssembly holds parts of AssemblyScript's standard library. Its licence also covers the loader.
// read-excel-file holds a copy of saxen.
const copied = ["node_modules/assemblyscript", "node_modules/saxen"];
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", thirdPartyLicenses([...inputs.flat(), ...copied]));
copyFileSync("build/generated/binary.wasm", "dist/robust-mdp.wasm");
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "build"], { stdio: "inherit" });
