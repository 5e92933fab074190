import { expect, test } from "vitest";
import { createMdp, transitionsOf } from "../../src/index.js";

test("repeated transitions add up", () => {
  const row = { state: 0, action: 0, next: 0, probability: 0.5, cost: 1 };
  expect([...transitionsOf(createMdp({ discount: 0.5, transitions: [row, row] })).probability]).toEqual([1]);
});
