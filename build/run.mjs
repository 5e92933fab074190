// Runs a TypeScript program of this repository: node build/run.mjs FILE [arguments]
// The bundle is a file of its own, so the program can start itself again through `process.argv[1]`.
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { build } from "esbuild";
import "./wasm.mjs";
import { bundling, embedWorker, forNode } from "./bundling.mjs";

const [source, ...parameters] = process.argv.slice(2);
const outfile = `build/generated/${source.replace(/\W+/g, "-")}.mjs`;

/**
 * The library's own packages are bundled, as in dist/. The program's stay outside: some load files of their own.
 * @type {import("esbuild").Plugin}
 */
const leaveTools = {
  name: "leave-tools",
  setup(bundle) {
    bundle.onResolve({ filter: /^[^./]/ }, ({ kind, importer }) => {
      const fromLibrary = importer.startsWith(resolve("src")) || importer.includes("node_modules");
      return kind === "entry-point" || fromLibrary ? undefined : { external: true };
    });
  },
};

await build({
  ...bundling,
  ...forNode,
  entryPoints: [source],
  outfile,
  minify: false,
  plugins: [embedWorker, leaveTools],
});
process.exitCode =
  spawnSync(process.execPath, [...process.execArgv, outfile, ...parameters], { stdio: "inherit" }).status ?? 1;
