import { describe, expect, test } from "vitest";
import { createMdp } from "../../src/model/create.js";
import { Chain } from "../../src/wasm/chain.js";
import { ChainIteration } from "../../src/wasm/chain-iteration.js";
import { ChainMatrix } from "../../src/wasm/chain-matrix.js";
import { Floats, withMemory } from "../../src/wasm/memory.js";
import { ResidentModel } from "../../src/wasm/model.js";
import { workDone } from "../../src/wasm/work.js";
import { randomDistribution, randomModel, range, seeded } from "../support/random.js";
import { sweep } from "../support/sweep.js";
import { CHAINS, modelOf, shuffled } from "./chains.js";

const transpose = (matrix) => matrix.map((_, column) => matrix.map((row) => row[column]));
const norm = (vector, transposed) =>
  vector.reduce((total, value) => (transposed ? total + Math.abs(value) : Math.max(total, Math.abs(value))), 0);

/** Gauss-Jordan elimination with partial pivoting. */
function naiveSolve(matrix, rightSide) {
  const rows = matrix.map((row, index) => Float64Array.of(...row, rightSide[index]));
  for (let pivot = 0; pivot < rows.length; pivot++) {
    let best = pivot;
    for (let row = pivot; row < rows.length; row++)
      if (Math.abs(rows[row][pivot]) > Math.abs(rows[best][pivot])) best = row;
    [rows[pivot], rows[best]] = [rows[best], rows[pivot]];
    const source = rows[pivot];
    for (const row of rows) {
      const factor = row === source ? 0 : row[pivot] / source[pivot];
      for (let column = pivot; factor !== 0 && column < row.length; column++) row[column] -= factor * source[column];
    }
  }
  return rows.map((row, index) => row[rows.length] / row[index]);
}

/** A random policy and kernel, with NaN in the rows that are not played, and the matrix that they make. */
function randomPlay(random, { layout, states, entries, pairs, criterion: { discount } }) {
  const policy = new Float64Array(pairs);
  const kernel = new Float64Array(entries).fill(Number.NaN);
  const matrix = range(states, (state) => range(states, (next) => Number(next === state)));
  for (const state of range(states)) {
    const [first, end] = layout.stateStart.subarray(state);
    if (end > first) policy.set(randomDistribution(random, end - first, 0.5), first);
    for (const pair of range(end - first, (index) => first + index).filter((index) => policy[index] > 0)) {
      const [start, stop] = layout.pairStart.subarray(pair);
      kernel.set(randomDistribution(random, stop - start, 0.2), start);
      for (let entry = start; entry < stop; entry++)
        matrix[state][layout.next[entry]] -= discount * policy[pair] * kernel[entry];
    }
  }
  return { policy: Floats.from(policy), kernel: Floats.from(kernel), matrix };
}

/** Leaves garbage where the next allocations will be. */
const soil = () => withMemory(() => new Floats(2 ** 20).fill(Number.NaN));

describe("against a naive solve", () => {
  const cases = [1, 2, 3, 4, 5, 10, 31, 33, 64, 65, 90, 130, 270].flatMap((states) =>
    [0, 0.75, 1 - 2 / (states + 1)].map((zeros) => [states, zeros]),
  );
  test.each(sweep(cases, ([states]) => states < 100))("%i states, a share %f of zeros", (states, zeros) => {
    const random = seeded(states);
    for (const discount of states > 100 ? [0.9999] : [0, 0.6, 0.9999]) {
      const input = randomModel(random, { states, actions: 3, zeros, discount });
      if (states > 3 && zeros > 0) input.transitions[2] = [null, null, null];
      soil();
      withMemory(() => {
        const model = new ResidentModel(createMdp(input));
        const chain = new Chain(model);
        const solution = Floats.zeros(states);
        for (let update = 0; update < 2; update++) {
          const { policy, kernel, matrix } = randomPlay(random, model);
          chain.update(policy, kernel);
          policy.fill(Number.NaN);
          kernel.fill(Number.NaN);
          const rightSide = range(states, () => random() - 0.3);
          for (const method of ["solve", "solveTransposed"]) {
            chain[method](Floats.from(rightSide), solution, 0);
            const expected = naiveSolve(method === "solve" ? matrix : transpose(matrix), rightSide);
            const error = norm(expected.map((value, state) => value - solution.view[state]));
            expect(error).toBeLessThanOrEqual((1e-13 / (1 - discount)) * norm(expected));
          }
        }
      });
    }
  });
});

/** Runs `check` with a chain that is ready to solve, and a function that gives the norm of a residual. */
function withChain(rows, discount, check) {
  soil();
  withMemory(() => {
    const model = new ResidentModel(createMdp(modelOf(rows, discount)));
    const chain = new Chain(model);
    const policy = new Floats(model.pairs).fill(1);
    chain.update(policy, model.nominal);
    const residualOf = (rightSide, { view }, transposed) => {
      const residual = rightSide.view.map((value, state) => value - view[state]);
      for (const [state, row] of rows.entries()) {
        for (const [next, probability] of row) {
          residual[transposed ? next : state] += discount * probability * view[transposed ? state : next];
        }
      }
      return norm(residual, transposed);
    };
    check({ chain, model, policy, residualOf, solution: Floats.zeros(rows.length) });
  });
}

describe("large sparse chains", () => {
  const names = sweep(Object.keys(CHAINS), (_, index) => index % 3 === 0);
  test.each(names)("%s meets each tolerance with little work, however it is numbered", (name) => {
    const random = seeded(1);
    const ordered = CHAINS[name](2500, random);
    for (const rows of [ordered, shuffled(ordered, random)]) {
      withChain(rows, 0.9999, ({ chain, residualOf, solution }) => {
        const start = workDone();
        for (const transposed of [false, true]) {
          const rightSide = Floats.from(rows.map((_, state) => (transposed ? Number(state === 7) : random())));
          solution.fill(0);
          for (const tolerance of [1e-2, 1e-7, 0]) {
            chain[transposed ? "solveTransposed" : "solve"](rightSide, solution, tolerance);
            const allowed = tolerance || 1e-13 * norm(solution.view, transposed);
            expect(residualOf(rightSide, solution, transposed)).toBeLessThanOrEqual(allowed);
          }
        }
        // Value iteration would take a hundred times more.
        expect((workDone() - start) / rows.length).toBeLessThan(30_000);
      });
    }
  });

  test.each([0, 1e-250, 1e250])("solves for a right side of size %d", (size) => {
    const random = seeded(2);
    const rows = CHAINS.drift(900, random);
    withChain(rows, 0.999, ({ chain, residualOf, solution }) => {
      const rightSide = Floats.from(rows.map(() => size * random()));
      chain.solve(rightSide, solution.fill(1), 0);
      expect(residualOf(rightSide, solution, false)).toBeLessThanOrEqual(1e-11 * size + 1e-299);
    });
  });

  test.each([9, 100, 900])("stays finite on %i states at the largest discount there is", (states) => {
    for (const name of ["cycle", "traps", "random"]) {
      const rows = CHAINS[name](states, seeded(3));
      withChain(rows, 1 - 2 ** -53, ({ chain, solution }) => {
        for (const method of ["solve", "solveTransposed"]) {
          chain[method](new Floats(states).fill(1), solution, 0);
          expect(solution.view.every(Number.isFinite)).toBe(true);
        }
      });
    }
  });

  test("reuses its factors for a kernel that has barely moved", () => {
    const rows = CHAINS.diffusion(10_000);
    withChain(rows, 0.9999, ({ chain, model, policy, residualOf, solution }) => {
      const rightSide = Floats.from(rows.map((_, state) => state % 97));
      const kernel = new Floats(model.entries).combine(0.99999, model.nominal, 0, model.nominal);
      const work = [kernel, model.nominal].map((played) => {
        const start = workDone();
        chain.update(policy, played);
        chain.solve(rightSide, solution, 1e-2);
        return workDone() - start;
      });
      expect(residualOf(rightSide, solution, false)).toBeLessThanOrEqual(1e-2);
      expect(work[1]).toBeLessThan(work[0] / 2);
    });
  });

  test("an interrupt at any point leaves an iterate no worse than the start, and a chain that still works", () => {
    const rows = CHAINS.diffusion(10_000);
    for (const polls of [0, 1, 3, 5]) {
      withChain(rows, 0.9999, ({ chain, residualOf, solution }) => {
        const rightSide = Floats.from(rows.map((_, state) => Math.sin(state) + 1));
        let calls = 0;
        chain.interrupt = () => calls++ >= polls;
        chain.solve(rightSide, solution, 1e-9);
        expect(calls).toBe(polls + 1);
        expect(residualOf(rightSide, solution, false)).toBeLessThanOrEqual(2);
        chain.interrupt = undefined;
        chain.solve(rightSide, solution, 1e-9);
        expect(residualOf(rightSide, solution, false)).toBeLessThanOrEqual(1e-9);
      });
    }
  });

  test.each([0, 1])("the safeguard alone converges, and ends at rounding (transposed: %i)", (transposed) => {
    const rows = CHAINS.traps(400, seeded(4));
    withChain(rows, 0.99, ({ model, policy, residualOf, solution }) => {
      const matrix = new ChainMatrix(model);
      matrix.assemble(policy, model.nominal, new Floats(model.states));
      const iteration = new ChainIteration(matrix, () => false);
      const rightSide = Floats.from(rows.map((_, state) => state % 5));
      let steps = 16;
      while (!iteration.relax({ rightSide, solution, tolerance: 0, transposed }, steps)) steps *= 2;
      expect(residualOf(rightSide, solution, transposed)).toBeLessThan(1e-14 * norm(solution.view, transposed));
    });
  });
});
