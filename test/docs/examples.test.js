// Runs every js block, and every sh block that starts with `npx robust-mdp`, against the built package.
// The blocks of one page share a folder and run in order, so one may read a file that an earlier one wrote.
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { codeBlocks, pages } from "../support/markdown.js";
import { root, run, runModule, temporaryFolder } from "../support/shell.js";

const isRun = ({ language, code }) => language === "js" || (language === "sh" && code.startsWith("npx robust-mdp"));
const tidy = (text) => text.replace(/[ \r]+$/gm, "").trim();
const examplesOf = (page) => codeBlocks(readFileSync(join(root, page), "utf8")).filter(isRun);

describe.each(pages.filter((page) => examplesOf(page).length > 0))("%s", (page) => {
  let cwd;

  beforeAll(() => {
    cwd = temporaryFolder();
    cpSync(join(root, "examples"), join(cwd, "examples"), { recursive: true });
    mkdirSync(join(cwd, "node_modules/.bin"), { recursive: true });
    symlinkSync(root, join(cwd, "node_modules/robust-mdp"));
    symlinkSync(join(root, "dist/cli.js"), join(cwd, "node_modules/.bin/robust-mdp"));
  });
  afterAll(() => rmSync(cwd, { recursive: true }));

  for (const { language, code, line, output } of examplesOf(page)) {
    test(`the example at line ${line} ${output === undefined ? "runs" : "prints what the page says"}`, async () => {
      const options = { cwd, env: { npm_config_offline: "true" } };
      const running =
        language === "js" ? runModule(code, options) : run("bash", ["-eo", "pipefail", "-c", code], options);
      await expect(running.then(tidy)).resolves.toEqual(output === undefined ? expect.any(String) : tidy(output));
    });
  }
});
