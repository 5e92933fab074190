import loadHighs from "highs";
import { describe, expect, it } from "vitest";
import { createMdp } from "../../../src/model/create.js";
import { Constraints } from "../../../src/sets/affine/constraints.js";
import { ResidentRegion } from "../../../src/sets/affine/region.js";
import { Floats, withMemory } from "../../../src/wasm/memory.js";
import { pick, range, seeded } from "../../support/random.js";
import { seeds } from "../../support/sweep.js";
import { dot, randomProblem, SHAPES, violation } from "./support.js";

function withRegion({ mdp, set }, work) {
  withMemory(() => {
    const region = new ResidentRegion(new Constraints(mdp, set));
    const member = new Floats(region.size);
    work({
      maximize: (direction) => ({ bound: region.maximize(Floats.from(direction), member), point: [...member.view] }),
      project: (target) => {
        region.project(Floats.from(target), member);
        return [...member.view];
      },
    });
  });
}

/** The linear program over a polyhedral set, from its definition, in the parameters' natural units. */
function linearProgram({ input, set, units }, direction) {
  const { lower, upper, inequalities } = set.region;
  const form = (slopes) =>
    slopes
      .map((slope, index) => `${slope < 0 ? "-" : "+"} ${Math.abs(slope * units[index]).toFixed(15)} x${index}`)
      .join(" ");
  const rows = inequalities.matrix.map((row, index) => `${form(row)} <= ${inequalities.bounds[index]}`);
  input.transitions.forEach((byAction, state) => {
    byAction.forEach((row, action) => {
      const slopes = set.directions.map((table) => table[state][action]);
      rows.push(...row.map((base, next) => `${form(slopes.map((weights) => weights[next]))} >= ${-base}`));
      rows.push(`${form(slopes.map((weights) => weights.reduce((sum, weight) => sum + weight)))} = 0`);
    });
  });
  const bounds = units.map((unit, index) => `${lower[index] / unit} <= x${index} <= ${upper[index] / unit}`);
  return ["Maximize", form(direction), "Subject To", ...rows, "Bounds", ...bounds, "End"].join("\n");
}

describe("the convex solver", () => {
  it("agrees with an LP solver on polyhedra", async () => {
    const highs = await loadHighs();
    for (const seed of seeds(90)) {
      const random = seeded(seed);
      const problem = randomProblem(random, { parameters: pick(random, [1, 2, 4, 8, 20]), awkward: seed % 3 > 0 });
      const direction = problem.units.map((unit) => (2 * random() - 1) / unit);
      const best = highs.solve(linearProgram(problem, direction)).ObjectiveValue;
      withRegion(problem, ({ maximize }) => {
        const { bound, point } = maximize(direction);
        const tolerance = 1e-7 * Math.max(1, Math.abs(best));
        expect(Math.abs(bound - best), `seed ${seed}`).toBeLessThan(tolerance);
        expect(Math.abs(dot(direction, point) - best), `seed ${seed}`).toBeLessThan(tolerance);
      });
    }
  });

  it.each(SHAPES)("returns optimal members and tight, sound bounds with curves: [%s]", (shape) => {
    for (const seed of seeds(90)) {
      const random = seeded(seed);
      const problem = randomProblem(random, {
        parameters: pick(random, [1, 2, 3, 5, 8]),
        shape,
        awkward: seed % 3 > 0,
      });
      const { units } = problem;
      withRegion(problem, ({ maximize, project }) => {
        const directions = range(3, () => units.map((unit) => (random() < 0.2 ? 0 : (2 * random() - 1) / unit)));
        const targets = range(3, () => units.map((unit) => unit * (2 * random() - 1) * pick(random, [0.1, 1, 100])));
        const answers = directions.map(maximize);
        const nearest = targets.map(project);
        const remote = project(units.map(() => 1e4 * (random() - 0.5)));
        const members = [remote, ...nearest, ...answers.map(({ point }) => point)];
        expect(Math.max(...members.map((member) => violation(problem, member))), `seed ${seed}`).toBeLessThan(1e-8);
        for (const [index, { bound, point }] of answers.entries()) {
          const highest = Math.max(0, ...members.map((member) => dot(directions[index], member)));
          expect(highest - bound, `seed ${seed}`).toBeLessThan(1e-10);
          expect(bound - dot(directions[index], point), `seed ${seed}`).toBeLessThan(1e-7 * Math.max(1, bound));
        }
        // Distances mean little across units that differ by six orders of magnitude.
        if (Math.max(...units) > 1e5 * Math.min(...units)) return;
        for (const [index, member] of nearest.entries()) {
          const normal = targets[index].map((value, place) => value - member[place]);
          const size = dot(targets[index].map(Math.abs), units);
          expect(dot(normal, maximize(normal).point) - dot(normal, member), `seed ${seed}`).toBeLessThan(1e-6 * size);
        }
      });
    }
  });

  /** Each parameter moves one fair coin. */
  function coins(count, region) {
    const transitions = range(count + 1, (state) =>
      [0, 1].map((next) => ({ state, action: 0, next, probability: 0.5 })),
    ).flat();
    const directions = range(count, (state) =>
      [0, 1].map((next) => ({ state, action: 0, next, weight: 1 - 2 * next })),
    );
    const box = { lower: range(count, () => -1), upper: range(count, () => 1) };
    const mdp = createMdp({ discount: 0.5, transitions, costs: range(count + 1) });
    return { mdp, set: { kind: "affine", directions, region: { ...box, ...region } } };
  }
  const identity = (size) => range(size, (row) => range(size, (column) => Number(row === column)));

  it.each([1e-9, 1e-4, 0.3])("matches the closed forms on a ball of radius %d with 200 parameters", (radius) => {
    const direction = range(200, Math.sin);
    const length = Math.hypot(...direction);
    const ellipsoid = { center: range(200, () => 0), matrix: identity(200), radius };
    withRegion(coins(200, { ellipsoid }), ({ maximize, project }) => {
      expect(maximize(direction).bound).toBeCloseTo(radius * length, 8);
      expect(dot(project(direction), direction) / (radius * length)).toBeCloseTo(1, 5);
    });
  });

  it("fills a knapsack of 300 parameters", () => {
    const region = { lower: range(300, () => 0), inequalities: { matrix: [range(300, () => 1)], bounds: [5] } };
    withRegion(coins(300, region), ({ maximize }) => expect(maximize(range(300)).bound).toBeCloseTo(1472.5, 6));
  });

  it("is not misled by a box far wider than the region", () => {
    const region = {
      lower: [-1e100, -1e100, -1e100],
      upper: [1e100, 1e100, 1e100],
      inequalities: {
        matrix: [
          [1, 0, -1],
          [-1, 0, -1],
          [0, 1, 1],
        ],
        bounds: [0, 0, -0.3],
      },
    };
    const { mdp, set } = coins(2, region);
    withRegion({ mdp, set: { ...set, directions: [...set.directions, []] } }, ({ maximize }) => {
      expect(maximize([1, 0.1, 0]).bound).toBeCloseTo(0.15, 9);
    });
  });

  it("finds the one point where an ellipsoid touches the box", () => {
    const ellipsoid = { center: [0.8, 0.1], matrix: identity(2), radius: 0.3 };
    withRegion(coins(2, { ellipsoid }), ({ maximize, project }) => {
      expect(maximize([-1, 1]).bound).toBeCloseTo(-0.4, 5);
      expect(project([0, 0])).toEqual([expect.closeTo(0.5, 7), expect.closeTo(0.1, 6)]);
    });
  });

  it.each([
    [{ lower: [0.3, 0], upper: [0.2, 0] }, /region.lower\[0\] = 0.3 conflicts with region.upper\[0\] = 0.2/],
    [
      { lower: [0.6, 0] },
      /region.lower\[0\] = 0.6 conflicts with a probability of at least 0 at state "0", action "0", next state "1"/,
    ],
    [{ inequalities: { matrix: [[0, 0]], bounds: [-1] } }, /no parameters satisfy row 0 of region.inequalities/],
    [
      {
        inequalities: {
          matrix: [
            [1, 1],
            [1, -1],
            [-2, -2],
          ],
          bounds: [0.1, 0.3, -0.3],
        },
      },
      /these: row [02] of [\w.]+; row [02] of [\w.]+$/,
    ],
    [
      { ellipsoid: { center: [0.9, 0], matrix: identity(2), radius: 0.1 } },
      /region.ellipsoid would need 4 times its radius/,
    ],
    [
      {
        lower: [0.25, 0],
        likelihood: {
          center: [0, 0],
          counts: [0, 1].map((next) => ({ state: 0, action: 0, next, weight: 10 })),
          radius: 1,
        },
      },
      /region.likelihood would need a radius of 2.87682 /,
    ],
  ])("says why a region is empty: %#", (region, message) => {
    const open = () => withRegion(coins(2, region), () => {});
    expect(open).toThrow(expect.objectContaining({ code: "empty-set", message: expect.stringMatching(message) }));
  });
});
