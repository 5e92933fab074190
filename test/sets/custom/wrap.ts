import { openSet } from "../../../src/sets/open.js";
import { Floats, withMemory } from "../../../src/wasm/memory.js";

/** A built-in set as a user's own, with the functions named in `given`. Each call enters the library again. */
export function wrap(mdp, uncertainty, given = ["project", "maximize"]) {
  const through = (work) => (argument) =>
    withMemory(() => {
      const set = openSet(mdp, uncertainty);
      const member = new Floats(set.dimension);
      work(set, Floats.from(argument), member);
      return member.view.slice();
    });
  const functions = {
    project: through((set, point, member) => set.project(point, member)),
    maximize: through((set, extra, member) => {
      const { pairs, states } = set.model;
      set.maximize({ weights: new Floats(pairs).fill(1), values: Floats.zeros(states), extra }, member);
    }),
  };
  return { support: uncertainty.support, ...Object.fromEntries(given.map((name) => [name, functions[name]])) };
}
