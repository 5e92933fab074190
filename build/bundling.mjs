// What the package, the tests and the runner share in bundling.
// The worker travels inside robust-mdp/workers as text, so that a user's bundler has no second file to find.
import { build } from "esbuild";

/**
 * What every bundle has in common.
 * @satisfies {import("esbuild").BuildOptions}
 */
export const bundling = { bundle: true, format: "esm", target: "es2022", minify: true, metafile: true };

/**
 * For programs that run in Node, where bundled CommonJS packages call `require` for Node's own modules.
 * @satisfies {import("esbuild").BuildOptions}
 */
export const forNode = {
  platform: "node",
  banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
};

/** Matches the import of the module that src/workers/worker-script.d.ts declares. */
export const scriptImport = /^\.\/worker-script\.js$/;

/** @returns {Promise<string>} The worker and the core, as one classic script. */
export async function workerScript() {
  const { outputFiles } = await build({
    ...bundling,
    entryPoints: ["src/workers/worker.ts"],
    format: "iife",
    write: false,
  });
  return outputFiles[0].text;
}

/** @returns {Promise<string>} The module that src/workers/worker-script.d.ts declares. */
export async function scriptModule() {
  return `export const workerScript = ${JSON.stringify(await workerScript())};`;
}

/** @type {import("esbuild").Plugin} */
export const embedWorker = {
  name: "embed-worker",
  setup(bundle) {
    bundle.onResolve({ filter: scriptImport }, () => ({ path: "script", namespace: "worker" }));
    bundle.onLoad({ filter: /^/, namespace: "worker" }, async () => ({ contents: await scriptModule() }));
  },
};
