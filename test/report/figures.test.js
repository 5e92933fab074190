import { expect, test } from "vitest";
import { Figures, relativeChange } from "../../src/report/figures.js";

const figures = (lower, value, upper, status = "optimal", nominalValue = value) =>
  new Figures({ bounds: { lower, upper }, value, status, nominalValue });

test("bounds that only rounding parts from 0 are about 0", () => {
  const noise = figures(-4.752e-14, 1e-17, 4.752e-14, "optimal", 3);
  expect([noise.number(1e-17), noise.bounds(), noise.limit("lower"), noise.relativeGap]).toEqual([
    "about 0",
    "about 0",
    "at least 0 (up to rounding)",
    undefined,
  ]);
  expect(noise.number(3)).toBe("3");
});

test("a tiny value that is proven stays", () => {
  expect(figures(1.9e-20, 2e-20, 2.1e-20, "bounded", 1).number(2e-20)).toBe("2e−20");
});

test("an open gap around 0 is not taken for rounding", () => {
  expect(figures(-1e-9, 0, 1e-9, "bounded").limit("lower", 2)).toBe("at least −1e−9");
  expect(figures(-4e-14, 0.5, 2, "bounded").bounds()).toBe("about 0 to 2");
  // A tolerance of 100 calls this optimal.
  expect(figures(-5, 0.25, 5).limit("lower")).toBe("at least −5");
});

test("a gap is a share of the bound further from 0, so never above 100%", () => {
  expect(figures(6, 6.5, 8, "bounded").relativeGap).toBe(0.25);
  expect(figures(-8, -6.5, -6, "bounded").relativeGap).toBe(0.25);
  expect(figures(-2e-13, 0.012, 0.41, "bounded", 0.8).relativeGap).toBe(1);
  expect(figures(-1, 2, 2.5, "bounded").relativeGap).toBeUndefined();
  expect(figures(1, 2, Infinity, "bounded").relativeGap).toBeUndefined();
});

test("a change is a share only on one side of 0", () => {
  expect([relativeChange(4, 3), relativeChange(-4, -5)]).toEqual([0.25, 0.25]);
  for (const [base, other] of [
    [4, 0],
    [0, 4],
    [4, -1],
    [4, Infinity],
  ])
    expect(relativeChange(base, other)).toBeUndefined();
});
