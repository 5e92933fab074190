// Six Garnet problems on which craam2 (C++, -O3 -march=native, one thread, its fastest solver) has been timed.
// A pass is one plain-JavaScript Bellman sweep over the same transitions. It makes machines comparable.
import { garnet } from "../src/examples/index.js";
import { createMdp } from "../src/index.js";
import {
  atMost,
  built,
  expectAnswer,
  figure,
  type Group,
  type Measurements,
  measure,
  speedUp,
  type Target,
  time,
} from "./harness.js";

/** `craam` and `target` are in passes. */
export const PEER_PROBLEMS = [
  {
    task: "evaluate",
    states: 400,
    successors: 400,
    scope: "state",
    radius: 5,
    value: 1.003678,
    craam: 600,
    target: 30,
  },
  {
    task: "solve",
    states: 400,
    successors: 400,
    scope: "state",
    radius: 0.5,
    value: 16.485882,
    craam: 170,
    target: 34,
  },
  { task: "solve", states: 400, successors: 400, scope: "pair", radius: 0.2, value: 17.248743, craam: 75, target: 15 },
  { task: "solve", states: 1e4, successors: 10, scope: "pair", radius: 0.2, value: 17.84144, craam: 640, target: 128 },
  {
    task: "solve",
    states: 1e4,
    successors: 10,
    scope: "state",
    radius: 0.5,
    value: 17.32551,
    craam: 4150,
    target: 415,
  },
  { task: "solve", states: 1e5, successors: 10, scope: "pair", radius: 0.2, value: 17.8271, craam: 690, target: 138 },
] as const;

type Problem = (typeof PEER_PROBLEMS)[number];

const nameOf = ({ task, states, successors, scope, radius }: Problem): string =>
  `\`${task}\`, ${figure(states)} × ${successors}, ${scope} ${radius}`;

/**
 * The yardstick must be as fast as plain JavaScript gets, or it would flatter us. So each size has a process of its
 * own, where the engine compiles this one closure with its arrays as constants.
 */
function passSide({ states, successors }: Problem): () => Measurements {
  return () => {
    const { next, probability, pairCost } = createMdp(garnet({ states, successors }).model).layout;
    const values = pairCost.slice(0, states);
    const result = new Float64Array(pairCost.length);
    const sweep = (): number => {
      for (let pair = 0, entry = 0; pair < result.length; pair++) {
        let expected = 0;
        for (const end = entry + successors; entry < end; entry++) expected += probability[entry] * values[next[entry]];
        result[pair] = pairCost[pair] + expected;
      }
      return result[0];
    };
    return { pass: measure(sweep, 1000) };
  };
}

export const peers: Group = {
  sides: {
    async ours() {
      const library = await built();
      const measurements: Measurements = {};
      for (const problem of PEER_PROBLEMS) {
        const { task, states, successors, scope, radius } = problem;
        const { model, policy } = garnet({ states, successors, discount: task === "solve" ? 0.95 : 0.6 });
        const mdp = library.createMdp(model);
        const set = { kind: "l1", scope, radius } as const;
        const work = (): number =>
          (task === "solve" ? library.solve(mdp, set) : library.evaluate(mdp, policy, set)).value;
        measurements[nameOf(problem)] = measure(work, 1000);
      }
      return measurements;
    },
    ...Object.fromEntries(PEER_PROBLEMS.map((problem) => [`pass${problem.states}`, passSide(problem)])),
  },

  report({ ours, ...yardsticks }) {
    const targets: Target[] = [];
    const rows = PEER_PROBLEMS.map((problem) => {
      const name = nameOf(problem);
      expectAnswer(name, ours[name], problem.value);
      const { pass } = yardsticks[`pass${problem.states}`];
      const passes = speedUp(ours[name], pass);
      targets.push(atMost(name, passes, problem.target, " passes"));
      const comparison = [figure(passes), figure(problem.craam), `${figure(problem.craam / passes)}×`];
      return [name, time(ours[name]), time(pass), ...comparison];
    });
    const header = [
      "Task, states × successors, `l1` ball",
      "Time",
      "One pass",
      "Passes",
      "craam2's passes",
      "Speed-up",
    ];
    return { tables: [{ title: "Against craam2", header, rows }], targets };
  },
};
