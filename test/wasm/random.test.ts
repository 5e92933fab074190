import { expect, test } from "vitest";
import { Floats, withMemory } from "../../src/wasm/memory.js";
import { Random } from "../../src/wasm/random.js";

const draw = (seed, count) => withMemory(() => [...new Random(seed).addNormals(Floats.zeros(count), 2).view]);

test("normals have the right moments and tails, and follow their seed", () => {
  const sample = draw(1, 200_001).map((value) => value / 2);
  const mean = (of) => sample.reduce((sum, value, index) => sum + of(value, index), 0) / sample.length;
  expect(mean((value) => value)).toBeCloseTo(0, 2);
  expect(mean((value) => value ** 2)).toBeCloseTo(1, 1.7);
  expect(mean((value) => value ** 4)).toBeCloseTo(3, 1);
  expect(mean((value) => Number(value > 1.96))).toBeCloseTo(0.025, 2.7);
  expect(mean((value, index) => value * sample.at(index - 1))).toBeCloseTo(0, 2);
  expect(draw(1, 5)).toEqual(draw(1, 5));
  expect(draw(2, 5)).not.toEqual(draw(1, 5));
});
