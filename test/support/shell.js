import { spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

export const temporaryFolder = () => mkdtempSync(join(tmpdir(), "robust-mdp-"));

/** The environment of a user's shell: without what `npm run` and the test runner add, and without colours. */
export function userEnvironment() {
  const added = /^(npm_(package|lifecycle)_|npm_config_local_prefix$|NODE_ENV$|VITEST|FORCE_COLOR$)/;
  return { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !added.test(name))), NO_COLOR: "1" };
}

/** Resolves with a program's standard output, and rejects with all of its output if it fails. */
export function run(program, parameters, { cwd = root, env, timeout = 200_000 } = {}) {
  return new Promise((resolve, reject) => {
    const stdio = ["ignore", "pipe", "pipe"];
    const child = spawn(program, parameters, { cwd, env: { ...userEnvironment(), ...env }, stdio, timeout });
    const output = { stdout: "", stderr: "" };
    for (const name in output) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
    child.on("error", reject).on("close", (code, signal) => {
      if (code === 0) resolve(output.stdout);
      else reject(new Error(`${program} ended with ${code ?? signal}:\n${output.stdout}${output.stderr}`));
    });
  });
}

/** Runs the text of an ES module in a new Node process. */
export const runModule = (source, options) => run(process.execPath, ["--input-type=module", "--eval", source], options);
