// The dense solve of (I − γP)V = c, from the kernel to V, beside plain JavaScript, ml-matrix and a matrix product.
import { garnet } from "../src/examples/index.js";
import { createMdp, type Mdp } from "../src/index.js";
import { Chain } from "../src/wasm/chain.js";
import { wasm } from "../src/wasm/instance.js";
import { Floats, withMemory } from "../src/wasm/memory.js";
import { ResidentModel } from "../src/wasm/model.js";
import {
  atLeast,
  checksum,
  expectAnswer,
  figure,
  type Group,
  type Measurement,
  type Measurements,
  measure,
  speedUp,
  time,
} from "./harness.js";
import { eliminate } from "./plain/lu.js";

const SIZES = [12, 24, 100, 400, 1000];

function bySize(side: (mdp: Mdp, size: number) => Measurement): Measurements {
  return Object.fromEntries(
    SIZES.map((states) => [states, side(createMdp(garnet({ states, actions: 1 }).model), states)]),
  );
}

function assemble({ layout, discount }: Mdp, size: number, matrix: Float64Array): Float64Array {
  const { probability } = layout;
  for (let entry = 0; entry < matrix.length; entry++) matrix[entry] = -discount * probability[entry];
  for (let state = 0; state < size; state++) matrix[state * size + state] += 1;
  return matrix;
}

/** `prepare` gives a function that solves for `values`. */
function resident(prepare: (model: ResidentModel, policy: Floats, values: Floats) => () => void): Measurements {
  return bySize((mdp, size) =>
    withMemory(() => {
      const values = new Floats(size);
      const solve = prepare(new ResidentModel(mdp), new Floats(size).fill(1), values);
      return measure(() => {
        solve();
        return checksum(values.view);
      }, 600);
    }),
  );
}

/** Its answer is the ratio of a checksum of the product's last row to the right one. */
async function product(): Promise<Measurements> {
  const { default: asc } = await import("assemblyscript/asc");
  let binary = new Uint8Array();
  const writeFile = (name: string, contents: string | Uint8Array): void => {
    if (name.endsWith(".wasm") && typeof contents !== "string") binary = new Uint8Array(contents);
  };
  // The package trades a little speed for size, but the yardstick must not.
  const flags = ["--initialMemory", "640", "--shrinkLevel", "0"];
  const { error } = await asc.main(["assembly/bench/product.ts", ...flags], { writeFile });
  if (error) throw error;
  const { exports } = (await WebAssembly.instantiate(binary)).instance;
  const multiply = exports.multiplyMatrices as (matrices: number, size: number) => void;
  const offset = 2 ** 16;
  const memory = new Float64Array((exports.memory as WebAssembly.Memory).buffer, offset);
  return bySize(({ layout: { probability } }, size) => {
    const area = size * size;
    memory.set(probability);
    memory.set(probability, area);
    const left = probability.subarray(area - size);
    const expected = left.map((_, column) =>
      left.reduce((sum, value, row) => sum + value * probability[row * size + column], 0),
    );
    return measure(() => {
      multiply(offset, size);
      return checksum(memory.subarray(3 * area - size, 3 * area)) / checksum(expected);
    }, 600);
  });
}

export const linear: Group = {
  sides: {
    lu: () =>
      resident(({ pointer, states, nominal, pairCost }, policy, values) => {
        const factors = new Floats(wasm.denseLength(states));
        return () => {
          wasm.factorModel(pointer, policy.pointer, nominal.pointer, factors.pointer);
          wasm.solveDense(factors.pointer, states, pairCost.pointer, values.pointer, false);
        };
      }),
    automatic: () =>
      resident((model, policy, values) => {
        const chain = new Chain(model);
        return () => {
          chain.update(policy, model.nominal);
          chain.solve(model.pairCost, values.fill(0), 0);
        };
      }),
    plain: () =>
      bySize((mdp, size) => {
        const [matrix, values] = [new Float64Array(size * size), new Float64Array(size)];
        return measure(() => {
          values.set(mdp.layout.pairCost);
          eliminate(assemble(mdp, size, matrix), values);
          return checksum(values);
        });
      }),
    async library() {
      const { LuDecomposition, Matrix } = await import("ml-matrix");
      return bySize((mdp, size) => {
        const matrix = Matrix.from1DArray(size, size, assemble(mdp, size, new Float64Array(size * size)));
        const costs = Matrix.columnVector(mdp.layout.pairCost);
        return measure(() => checksum(new LuDecomposition(matrix).solve(costs).to1DArray()));
      });
    },
    product,
  },

  report({ lu, automatic, plain, library, product }) {
    // An LU takes 2n³/3 operations, and a product 2n³.
    const rate = (size: number, { milliseconds }: Measurement): number => (2 * size ** 3) / milliseconds / 1e6;
    const rows = SIZES.map((size) => {
      for (const side of [lu, automatic, library])
        expectAnswer(`Solve of ${size}`, side[size], plain[size].answer, 1e-10);
      expectAnswer(`Product of ${size}`, product[size], 1, 1e-10);
      const times = [lu, automatic, plain, library].map((side) => time(side[size]));
      return [figure(size), ...times, figure(rate(size, lu[size]) / 3), figure(rate(size, product[size]))];
    });
    const header = ["States", "LU", "Automatic", "Plain JavaScript", "ml-matrix", "LU, GFLOP/s", "Product, GFLOP/s"];
    const targets = SIZES.filter((size) => size >= 400).flatMap((size) => [
      atLeast(`Dense solve of ${figure(size)}, against plain JavaScript`, speedUp(plain[size], lu[size]), 8, "×"),
      atLeast(
        `Dense solve of ${figure(size)}, against the product`,
        (100 * speedUp(product[size], lu[size])) / 3,
        85,
        "%",
      ),
    ]);
    return { tables: [{ title: "Dense linear solve", header, rows }], targets };
  },
};
