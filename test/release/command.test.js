// Every command and flag of release 1, run through the built command, with the output that it gave.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { workspace } from "../cli/support.js";
import { expectResultKept, here, stored } from "./support.js";

const files = readdirSync(here("files")).map((name) => [name, readFileSync(here(`files/${name}`))]);
const { path, succeed } = workspace(Object.fromEntries(files));

describe.concurrent("the command", () => {
  // A case has the `results` that --json prints, or patterns for what it `prints`, and for the files that it `writes`.
  test.each(stored("command-answers.json").map((each) => [each.line, each]))("%s", async (line, released) => {
    const { stdout } = await succeed(line);
    if (released.results) {
      const output = JSON.parse(stdout);
      const results = released.results.length > 1 ? output : [output];
      expect(results).toHaveLength(released.results.length);
      for (const [index, result] of results.entries()) expectResultKept(result, released.results[index]);
    } else expect(stdout).toMatch(new RegExp(released.prints));
    for (const [name, pattern] of Object.entries(released.writes ?? {})) {
      expect(readFileSync(path(name), "utf8"), name).toMatch(new RegExp(pattern));
    }
  });
});
