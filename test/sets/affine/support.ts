import { Matrix, solve } from "ml-matrix";
import { createMdp } from "../../../src/model/create.js";
import { pick, randomModel, randomPolicy, range } from "../../support/random.js";

export const dot = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0);

/** The dense kernel at `point`, by its definition. */
export const denseKernel = ({ input, set }, point) =>
  input.transitions.map((rows, state) =>
    rows.map((row, action) =>
      row.map((base, next) =>
        set.directions.reduce((sum, table, index) => sum + point[index] * table[state][action][next], base),
      ),
    ),
  );

export function logLikelihood(problem, counts, point) {
  const kernel = denseKernel(problem, point).flat(2);
  return counts
    .flat(2)
    .reduce((sum, count, entry) => (count > 0 ? sum + count * Math.log(Math.max(0, kernel[entry])) : sum), 0);
}

/** By how much `point` breaks the worst of the set's constraints, by their definitions. */
export function violation(problem, point) {
  const { lower, upper, inequalities, ellipsoid, likelihood } = problem.set.region;
  const rows = denseKernel(problem, point).flat();
  const excesses = [
    ...range(
      point.length,
      (index) => Math.max(lower[index] - point[index], point[index] - upper[index]) / problem.units[index],
    ),
    ...rows.flat().map((probability) => -probability),
    ...rows.map((row) => Math.abs(row.reduce((sum, value) => sum + value) - 1) - 1e-14),
    ...(inequalities?.matrix ?? []).map((row, index) => dot(row, point) - inequalities.bounds[index]),
  ];
  if (ellipsoid) {
    const shift = ellipsoid.center.map((value, index) => point[index] - value);
    excesses.push(Math.hypot(...problem.axes.map((axis) => dot(axis, shift))) - ellipsoid.radius);
  }
  if (likelihood) {
    const { counts, center, radius } = likelihood;
    // Moving 1e-9 of the way to the centre forgives the rounding of a probability that is almost 0.
    const inward = center.map((value, index) => point[index] + 1e-9 * (value - point[index]));
    excesses.push(logLikelihood(problem, counts, center) - logLikelihood(problem, counts, inward) - radius);
  }
  return Math.max(...excesses);
}

/**
 * A random affine set that holds ξ = 0. `shape` lists the curves. With `awkward` it may have no interior,
 * repeated or zero directions, rows that do not sum to 0, wild units and extreme radii.
 */
export function randomProblem(random, { parameters = 3, shape = "", awkward = false, ...model } = {}) {
  const input = randomModel(random, model);
  const sometimes = (chance) => awkward && random() < chance;
  const units = range(parameters, () => (sometimes(0.2) ? pick(random, [1e-5, 1e-2, 1e3, 1e6]) : 1));
  const plain = [];
  for (let index = 0; index < parameters; index++) {
    const silent = sometimes(0.08);
    const fresh = input.transitions.map((rows) =>
      rows.map((row) => {
        if (silent || random() < 0.5) return row.map(() => 0);
        const raw = row.map((base) => (base > 0 || sometimes(0.05) ? random() : undefined));
        const used = raw.filter((value) => value !== undefined);
        const mean = sometimes(0.01) ? 0 : used.reduce((sum, value) => sum + value) / used.length;
        return raw.map((value) => (value === undefined ? 0 : value - mean));
      }),
    );
    plain.push(index > 0 && sometimes(0.1) ? pick(random, plain) : fresh);
  }
  const directions = plain.map((table, index) =>
    table.map((rows) => rows.map((row) => row.map((value) => value / units[index]))),
  );
  const side = (sign) => units.map((unit) => (sometimes(0.15) ? 0 : sign * unit * (sometimes(0.05) ? 1e4 : random())));
  const slopes = () => units.map((unit) => (random() < 0.3 ? 0 : (2 * random() - 1) / unit));
  const matrix = range(Math.floor(3 * random()), slopes);
  const bounds = matrix.map(() => (sometimes(0.2) ? 0 : 0.3 * random()));
  if (sometimes(0.25)) {
    const row = slopes();
    matrix.push(
      row,
      row.map((value) => -3 * value),
    );
    bounds.push(0, 0);
  }
  const region = { lower: side(-1), upper: side(1), inequalities: { matrix, bounds } };
  const radius = (usual) =>
    sometimes(0.3) ? pick(random, [0, 1e-12, 1e-7, 1e-3, 30, 1e12]) : usual * (0.1 + random());
  const axes = range(sometimes(0.3) ? Math.floor(parameters * random()) : parameters + 1, slopes);
  if (shape.includes("ellipsoid")) {
    const center = units.map((unit) => (random() < 0.5 ? 0 : unit * 0.2 * (random() - 0.5)));
    region.ellipsoid = {
      center,
      matrix: range(parameters, (row) =>
        range(parameters, (column) => axes.reduce((sum, axis) => sum + axis[row] * axis[column], 0)),
      ),
      radius: Math.hypot(...axes.map((axis) => dot(axis, center))) + radius(0.4),
    };
  }
  const visits = pick(random, [3, 30, 1000]);
  const counts = input.transitions.map((rows) =>
    rows.map((row) => row.map((base) => Math.floor(visits * base * (0.7 + 0.6 * random())))),
  );
  if (shape.includes("likelihood")) region.likelihood = { center: units.map(() => 0), counts, radius: radius(5) };
  const set = { kind: "affine", directions, region };
  return { input, mdp: createMdp(input), policy: randomPolicy(random, input), set, units, axes, counts };
}

export const SHAPES = ["", "ellipsoid", "likelihood", "ellipsoid and likelihood"];

/** The cost of a transition, with rewards negated. */
export function costOf(input, state, action, next) {
  const byState = (input.costs ?? input.rewards)[state];
  const amount = byState[action]?.[next] ?? byState[action] ?? byState;
  return input.costs ? amount : -amount;
}

/** The policy's cost under P^ξ, by a dense solve. */
export function costAt(problem, point) {
  const { input, policy } = problem;
  const kernel = denseKernel(problem, point);
  const chain = kernel.map((rows, state) =>
    range(
      kernel.length,
      (next) =>
        Number(state === next) -
        input.discount *
          dot(
            policy[state],
            rows.map((row) => row[next]),
          ),
    ),
  );
  const costs = kernel.map((rows, state) =>
    dot(
      policy[state],
      rows.map((row, action) =>
        dot(
          row,
          range(row.length, (next) => costOf(input, state, action, next)),
        ),
      ),
    ),
  );
  return dot(input.initial, solve(new Matrix(chain), Matrix.columnVector(costs)).to1DArray());
}
