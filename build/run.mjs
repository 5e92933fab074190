// Runs a TypeScript program of this repository: node build/run.mjs FILE [arguments]
// The bundle is a file of its own, so the program can start itself again through `process.argv[1]`.
import { spawnSync } from "node:child_process";
import { build } from "esbuild";
import "./kernels.mjs";
import { bundling, embedWorker } from "./worker-script.mjs";

const [source, ...parameters] = process.argv.slice(2);
const outfile = `build/generated/${source.replace(/\W+/g, "-")}.mjs`;

await build({
  ...bundling,
  entryPoints: [source],
  outfile,
  platform: "node",
  packages: "external",
  minify: false,
  plugins: [embedWorker],
});
process.exitCode =
  spawnSync(process.execPath, [...process.execArgv, outfile, ...parameters], { stdio: "inherit" }).status ?? 1;
