import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";

const COMMAND = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

export const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));

/** A temporary folder with these files (objects are written as JSON), and ways to run the built command in it. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "robust-mdp-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(
      path(name),
      typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }

  /** `line` is split at spaces, or is a list already. */
  const start = (line, nodeFlags = []) => {
    const args = Array.isArray(line) ? line : line.split(" ").filter(Boolean);
    const child = spawn(process.execPath, [...nodeFlags, COMMAND, ...args], { cwd: folder });
    child.stdin.on("error", () => undefined);
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) {
      child[name].setEncoding("utf8").on("data", (text) => {
        output[name] += text;
      });
    }
    const ended = new Promise((resolve) => child.on("close", (code, signal) => resolve({ code, signal, ...output })));
    return { child, ended };
  };
  const run = (line, input = "") => {
    const { child, ended } = start(line);
    child.stdin.end(input);
    return ended;
  };
  const succeed = async (line, input) => {
    const outcome = await run(line, input);
    expect(outcome.code, outcome.stderr).toBe(0);
    return outcome;
  };
  const json = async (line, input) => JSON.parse((await succeed(`${line} --json`, input)).stdout);
  /** The message of a run that must fail as bad input: one line, exit code 2 and no other output. */
  const refusal = async (line, input) => {
    const outcome = await run(line, input);
    expect(outcome).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(/^error: .*\n$/) });
    return outcome.stderr;
  };
  return { folder, path, start, run, succeed, json, refusal };
}
