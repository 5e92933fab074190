import { cpSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, inject, test } from "vitest";
import { codeBlocks } from "../support/markdown.js";
import { root, run, temporaryFolder } from "../support/shell.js";
import { expectAgreement } from "./support/agreement.js";
import { installInto } from "./support/install.js";

/** The command with a list of radii and a report, so that it loads the workers and the charts too. */
async function expectCommand(cwd) {
  const solve = [
    "--no",
    "--",
    "robust-mdp",
    "solve",
    "node_modules/robust-mdp/examples/machine.csv",
    "--discount",
    "0.8",
  ];
  const ball = ["--set", "l1", "--scope", "state", "--radius"];
  const { value } = JSON.parse(await run("npx", [...solve, ...ball, "0.1", "--json"], { cwd }));
  expect(value).toBeCloseTo(inject("nodeAnswers").solved[0].value, 4);
  await run("npx", [...solve, ...ball, "0.1,0.2", "--report", "report.html"], { cwd });
  expect(readFileSync(join(cwd, "report.html"), "utf8")).toContain("The price of robustness");
}

describe("the tarball", () => {
  const cwd = inject("consumer");

  test("gives the command", () => expectCommand(cwd));

  test("gives the schema and the .wasm file", async () => {
    const check = `console.log(typeof require("robust-mdp/schema.json").$schema,
      WebAssembly.validate(require("node:fs").readFileSync(require.resolve("robust-mdp/robust-mdp.wasm"))))`;
    expect(await run(process.execPath, ["--input-type=commonjs", "--eval", check], { cwd })).toBe("string true\n");
  });

  test.each(["nodenext", "preserve"])("type-checks a consumer with --module %s", async (module) => {
    const flags = ["--noEmit", "--strict", "--target", "es2022", "--module", module, "typed.ts"];
    expect(await run(join(root, "node_modules/.bin/tsc"), flags, { cwd })).toBe("");
  });

  test("passes publint", async () => {
    const tarball = new Uint8Array(readFileSync(inject("tarball"))).buffer;
    expect((await publint({ pack: { tarball }, strict: true, level: "warning" })).messages).toEqual([]);
  });
});

describe("a git repository", () => {
  let folder;
  let repository;

  // A commit of the working tree, so that uncommitted changes are tested too.
  beforeAll(async () => {
    folder = temporaryFolder();
    repository = join(folder, "repository");
    cpSync(root, repository, {
      recursive: true,
      filter: (path) => !/^(\.git|node_modules)$/.test(relative(root, path)),
    });
    const git = (...words) => run("git", ["-c", "user.name=test", "-c", "user.email=", ...words], { cwd: repository });
    await git("init");
    await git("add", "--all");
    await git("commit", "--no-gpg-sign", "--no-verify", "--message", "Test");
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test("installs from its URL, and gives the command and the library", async () => {
    const cwd = join(folder, "consumer");
    mkdirSync(cwd);
    await installInto(cwd, `git+${pathToFileURL(repository)}`);
    await expectCommand(cwd);
    expectAgreement(await run(process.execPath, ["print.js"], { cwd }));
  });

  test("runs the README's install and its three jobs in a fresh clone", async () => {
    const blocks = codeBlocks(readFileSync(join(root, "README.md"), "utf8")).slice(0, 4);
    await run("git", ["clone", repository, "clone"], { cwd: folder });
    const env = { npm_config_prefer_offline: "true", npm_config_audit: "false" };
    const script = blocks.map(({ code }) => code).join("");
    expect(await run("bash", ["-ec", script], { cwd: join(folder, "clone"), env })).toMatch(
      /^Guaranteed cost +at most .*^Worst-case cost .*^Worst-case chance /ms,
    );
  });
});
