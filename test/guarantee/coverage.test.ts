import { expect, it } from "vitest";
import { families } from "../../bench/paper/families.js";
import { evaluate, learn } from "../../src/index.js";
import { seeds } from "../support/sweep.js";
import { FIRST_CLIMB } from "./support.js";

// A true level of 95% falls below this in about one family of 400, for the quick run's 20 logs.
const LEAST_SHARE = 0.8;
const LEAST_SWEPT = 0.9;

it.each(families())("the guarantee holds for: $name", ({ truth, options, draw }) => {
  const held = seeds(200, 20).map((seed) => {
    const { value, policy, improvement } = learn(draw(1000 + seed), { ...options, ...FIRST_CLIMB });
    const actual = evaluate(truth, policy).value;
    return improvement ? evaluate(truth, improvement.baseline).value - actual >= improvement.value : actual <= value;
  });
  expect(held.filter(Boolean).length / held.length).toBeGreaterThanOrEqual(
    held.length > 20 ? LEAST_SWEPT : LEAST_SHARE,
  );
});
