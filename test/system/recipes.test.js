// Runs the code of docs/recipes.md as it stands, in the folder where the package is installed.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { codeBlocks } from "../support/markdown.js";
import { root, run } from "../support/shell.js";

const cwd = inject("consumer");
const sections = readFileSync(join(root, "docs/recipes.md"), "utf8").split(/^## /m);
const recipe = (title) => codeBlocks(sections.find((text) => text.startsWith(title))).map(({ code }) => code);
const python = (code) => run(process.env.PYTHON ?? "python3", ["-c", code], { cwd });
const answer = async (line) => JSON.parse(await run("bash", ["-c", `npx ${line.trim()} --json`], { cwd }));

/** From a, two steps in three stay and earn 1. The rows are out of order. */
const FRAME = `import pandas
df = pandas.DataFrame({"Patient ID": [1, 2, 1, 2, 1], "state": list("baaaa"), "reward": [None, None, 1, 1, 1],
    "date": pandas.to_datetime(["2024-03-01", "2024-02-01", "2024-01-01", "2024-01-01", "2024-02-01"])})
`;
const FROM_FRAME = 1 / (1 - 0.9 * (2 / 3)) / 2;

test("pandas", async () => {
  const [code, line] = recipe("pandas");
  await python(FRAME + code);
  for (const format of ["csv", "xlsx", "jsonl"])
    expect((await answer(line.replace("csv", format))).nominalValue).toBeCloseTo(FROM_FRAME, 9);
});

test("R", async () => {
  const [code, line] = recipe("R");
  const setUp = 'P <- matrix(c(0.5, 0, 0.5, 1), 2, dimnames = list(c("a", "b"), c("a", "b"))); r <- c(1, 0)';
  await run("Rscript", ["-e", `${setUp}\n${code}`], { cwd });
  expect((await answer(line)).stateValues[0]).toBeCloseTo(1 / (1 - 0.9 * 0.45), 5);
});

// Debian has neither library, so these two are objects with the same fields and types.
test("Gymnasium", async () => {
  const [code, line] = recipe("Gymnasium");
  await python(`import numpy
from types import SimpleNamespace as Object
P = {0: {0: [(1.0, numpy.int64(1), 5, numpy.bool_(True))]}, 1: {0: [(1.0, 1, 0, True)]}}
env = Object(unwrapped=Object(P=P))
${code}`);
  expect((await answer(line)).stateValues).toEqual([expect.closeTo(5, 9), expect.closeTo(0, 9)]);
});

test("QuantEcon", async () => {
  const [code, line] = recipe("QuantEcon");
  await python(`import numpy
from types import SimpleNamespace as Object
ddp = Object(R=numpy.array([[2, -numpy.inf]]), Q=numpy.ones((1, 2, 1)), beta=0.5, s_indices=None, a_indices=None)
${code}`);
  expect((await answer(line)).value).toBeCloseTo(4, 9);
});

test("the command from Python", async () => {
  const [code] = recipe("Calling");
  expect(Number(await python(`${FRAME}${code}print(result["nominalValue"])`))).toBeCloseTo(FROM_FRAME, 9);
});
