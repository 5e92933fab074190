import { expect, test } from "vitest";
import { createMdp } from "../../src/model/create.js";
import { Chain } from "../../src/wasm/chain.js";
import { Floats, withMemory } from "../../src/wasm/memory.js";
import { ResidentModel } from "../../src/wasm/model.js";
import { range } from "../support/random.js";

test.each([5, 600])("solves a cycle of %i states", (states) => {
  const transitions = range(states, (state) => ({
    state,
    action: 0,
    next: (state + 1) % states,
    probability: 1,
    cost: 1,
  }));
  withMemory(() => {
    const model = new ResidentModel(createMdp({ discount: 0.9, transitions }));
    const chain = new Chain(model);
    chain.update(new Floats(states).fill(1), model.nominal);
    const rightSide = Floats.from(range(states, (state) => state % 3));
    for (const [method, shift] of [
      ["solve", 1],
      ["solveTransposed", states - 1],
    ]) {
      const solution = Floats.zeros(states);
      chain[method](rightSide, solution, 0);
      const x = solution.view;
      for (const state of range(states))
        expect(x[state] - 0.9 * x[(state + shift) % states]).toBeCloseTo(state % 3, 11);
    }
  });
});
