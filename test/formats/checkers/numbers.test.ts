import { expect, it } from "vitest";
import { Scanner } from "../../../src/formats/checkers/scanner.js";
import { Words } from "../../../src/formats/checkers/words.js";
import { TextFile } from "../../../src/formats/text/file.js";
import { pick, range, seeded } from "../../support/random.js";
import { inChunks } from "../support.js";

function scan(lines, read) {
  return TextFile.read(inChunks(Buffer.from(lines.join("\n")), 4093), {}, [], async (file) => {
    const scanner = new Scanner(file);
    const values = [];
    await scanner.forEachLine(() => values.push(read(scanner)));
    return values;
  });
}

const value = (scanner) => (scanner.tryValue() && scanner.ended ? scanner.lower : `not ${scanner.rest()}`);

it("reads every decimal to the bit that Number gives", async () => {
  const random = seeded(1);
  const digits = (count) => range(count, () => Math.floor(10 * random())).join("");
  const forms = [
    () => String(random()),
    () => String(random() * 10 ** Math.floor(60 * random() - 30)),
    () => random().toFixed(1 + Math.floor(22 * random())),
    () => `-${digits(1 + Math.floor(20 * random()))}.${digits(Math.floor(6 * random()))}1`,
    () => `.${digits(17)}E-${digits(1)}`,
    // Whole numbers and halves beyond 2⁵³ lie on a tie, or next to one.
    () => `${2n ** 53n + BigInt(digits(4))}${pick(random, ["", ".0", ".001"])}`,
    () => `${2n ** 52n + BigInt(digits(4))}${pick(random, [".5", ".499", ".501"])}`,
  ];
  const texts = [...range(40_000, () => pick(random, forms)()), "5e-324", "1e308", "1.", "+1", `0.${"0".repeat(400)}1`];
  const values = await scan(texts, value);
  expect(texts.filter((text, index) => values[index] !== Number(text))).toEqual([]);
});

it("reads fractions, and nothing that is half a number", async () => {
  const bad = [
    ".",
    "-",
    "1e",
    "1e+",
    "1.2.3",
    "0x10",
    "1/0",
    "0/0",
    "1/",
    "1e999",
    "NaN",
    "Infinity",
    "[1,",
    "[1 2]",
    "1p",
  ];
  expect(await scan(["1/3", "-3/4", ...bad], value)).toEqual([1 / 3, -0.75, ...bad.map((text) => `not ${text}`)]);
});

it("gives equal words, and only those, the same index", async () => {
  const random = seeded(2);
  // So many words share some of the hashes.
  const texts = [...range(100_000, () => Math.floor(2e5 * random() ** 2).toString(36) + pick(random, ["", "_a", "é"]))];
  const words = new Words();
  const indices = await scan(texts, (scanner) => words.read(scanner));
  expect(texts.filter((text, line) => words.texts[indices[line]] !== text)).toEqual([]);
  expect(words.texts).toHaveLength(new Set(texts).size);
});
