// Six Garnet problems that craam2 also solves. The values are its own.
// The targets are in passes, so that they hold on any machine: a pass is one plain-JavaScript Bellman sweep.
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

export const PEER_PROBLEMS = [
  {
    task: "evaluate",
    states: 400,
    successors: 400,
    scope: "state",
    radius: 5,
    value: 1.003678,
    target: 30,
  },
  {
    task: "solve",
    states: 400,
    successors: 400,
    scope: "state",
    radius: 0.5,
    value: 16.485882,
    target: 34,
  },
  { task: "solve", states: 400, successors: 400, scope: "pair", radius: 0.2, value: 17.248743, target: 15 },
  { task: "solve", states: 1e4, successors: 10, scope: "pair", radius: 0.2, value: 17.84144, target: 128 },
  {
    task: "solve",
    states: 1e4,
    successors: 10,
    scope: "state",
    radius: 0.5,
    value: 17.32551,
    target: 415,
  },
  { task: "solve", states: 1e5, successors: 10, scope: "pair", radius: 0.2, value: 17.8271, target: 138 },
] as const;

export const MILLION_ROWS = PEER_PROBLEMS[3];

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
      targets.push(atMost(name, speedUp(ours[name], pass), problem.target, " passes"));
      return [name, time(ours[name])];
    });
    const header = ["Task, states × successors, `l1` ball", "Time"];
    return { tables: [{ title: "Problems that craam2 also solves", header, rows }], targets };
  },
};
