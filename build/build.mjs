// Builds the package into dist/: the kernels, one bundle per entry, and the type declarations.
import { execFileSync } from "node:child_process";
import { copyFileSync, rmSync } from "node:fs";
import { build } from "esbuild";

await import("./kernels.mjs");
rmSync("dist", { recursive: true, force: true });

await build({
  entryPoints: { index: "src/index.ts" },
  outdir: "dist",
  bundle: true,
  format: "esm",
  target: "es2022",
  minify: true,
});
copyFileSync("build/generated/kernels.wasm", "dist/robust-mdp.wasm");

const declarations = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types"];
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...declarations], { stdio: "inherit" });
