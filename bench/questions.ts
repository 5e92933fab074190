// The model checkers' questions, on generated interval models of the kinds and sizes that those tools are timed on.
import { reachAvoidGrid } from "../src/examples/index.js";
import type { IntervalSet, ModelInput } from "../src/index.js";
import { atMost, built, expectAnswer, figure, type Group, type Measurements, measure, time } from "./harness.js";

type Row = readonly (readonly [next: number, chance: number])[];

/** A model from its rows by state. Every uncertain chance may be off by the share `doubt`. */
function generate(
  states: number,
  start: number,
  doubt: number,
  rowsOf: (state: number) => Row[],
): [ModelInput, IntervalSet] {
  const [state, action, next, probability]: number[][] = [[], [], [], []];
  for (let from = 0; from < states; from++) {
    rowsOf(from).forEach((row, choice) => {
      for (const [to, chance] of row) {
        state.push(from);
        action.push(choice);
        next.push(to);
        probability.push(chance);
      }
    });
  }
  const keys = { state: Int32Array.from(state), action: Int32Array.from(action), next: Int32Array.from(next) };
  const [lower, upper] = [1 - doubt, 1 + doubt].map((factor) => ({
    ...keys,
    probability: Float64Array.from(probability, (chance) => (chance < 1 ? chance * factor : 1)),
  }));
  const initial = new Float64Array(states);
  initial[start] = 1;
  return [
    { transitions: { ...keys, probability }, initial },
    { kind: "interval", lower, upper },
  ];
}

const where = (states: number, holds: (state: number) => boolean): number[] => [...Array(states).keys()].filter(holds);

/** A square of `side` cells, of which about one in 120 is a pit. The start is `distance` cells along the diagonal. */
function grid(side: number, distance: number, slipsBack: boolean): [ModelInput, IntervalSet] {
  const pits = where(side ** 2, (cell) => (Math.imul(cell, 0x9e3779b1) >>> 8) % 120 === 7);
  const { model, uncertainty } = reachAvoidGrid({ size: side, start: distance * (side + 1), pits, slipsBack });
  return [model, uncertainty];
}

/**
 * A shared coin: each process tosses, adds the toss to a counter, and decides once it reads a counter that is far
 * enough out. The policy is the scheduler, and the goal is that two processes decide differently.
 */
function consensus(processes: number, barrier: number): [ModelInput, IntervalSet] {
  const [TOSS, DOWN, UP, READ, LOW, HIGH] = [0, 1, 2, 3, 4, 5];
  const queue = [[0, ...Array(processes).fill(TOSS)]];
  const numbers = new Map([[String(queue[0]), 0]]);
  const rows: Row[][] = [];
  for (const state of queue) {
    const [counter, ...phases] = state;
    const to = (process: number, phase: number, change = 0): number => {
      const next = state.with(process + 1, phase).with(0, counter + change);
      if (!numbers.has(String(next))) numbers.set(String(next), queue.push(next) - 1);
      return numbers.get(String(next)) ?? 0;
    };
    const decision = counter <= -barrier ? LOW : counter >= barrier ? HIGH : TOSS;
    rows.push(
      phases.flatMap((phase, process): Row[] => {
        if (phase === TOSS) return [[DOWN, UP].map((side) => [to(process, side), 0.5])];
        if (phase === READ) return [[[to(process, decision), 1]]];
        return phase < READ ? [[[to(process, READ, phase === UP ? 1 : -1), 1]]] : [];
      }),
    );
  }
  const [model, set] = generate(queue.length, 0, 0.02, (state) => rows[state]);
  const disagrees = (state: number): boolean => [LOW, HIGH].every((phase) => queue[state].includes(phase, 1));
  return [{ ...model, goal: where(queue.length, disagrees) }, set];
}

/** Probes over a lossy line, against a deadline. The clock only runs forward, so the graph has no cycle. */
function protocol(deadline: number, probes: number, levels: number): [ModelInput, IntervalSet] {
  const layer = probes * levels;
  const [late, done] = [deadline * layer, deadline * layer + 1];
  const [model, set] = generate(done + 1, 0, 0.3, (state) => {
    if (state >= late) return [];
    const [clock, sent, level] = [Math.floor(state / layer), state % probes, Math.floor(state / probes) % levels];
    const after = (ticks: number, count: number, noise: number): number =>
      count === probes ? done : Math.min(late, (clock + ticks) * layer + (noise % levels) * probes + count);
    const loss = 0.02 + (0.2 * level) / levels;
    return [
      [
        [after(1, sent + 1, level + 1), 1 - loss],
        [after(3, sent >> 1, 2 * level), loss],
      ],
      [[after(2, sent + 1, level + 3), 1]],
    ];
  });
  return [{ ...model, goal: [late], avoid: [done] }, set];
}

/** `limit` is in seconds, and `value` lies within proven bounds. */
export const QUESTIONS = [
  {
    name: "Protocol with a deadline, reach-avoid",
    make: () => protocol(290, 20, 20),
    limit: 0.39,
    value: 8.022817008e-4,
  },
  { name: "Shared coin, 4 processes, reachability", make: () => consensus(4, 16), limit: 2, value: 0.0850979653 },
  { name: "Grid, 100 steps", make: () => grid(250, 20, false), horizon: 100, limit: 1.34, value: 0.9994836397 },
  { name: "Grid, unbounded", make: () => grid(250, 249, false), limit: 2, value: 1 },
  { name: "Grid with slips in all directions, unbounded", make: () => grid(250, 249, true), value: 0.9991650713 },
];

export const questions: Group = {
  sides: {
    async ours() {
      const { createMdp, solve } = await built();
      const measurements: Measurements = {};
      for (const { name, make, horizon } of QUESTIONS) {
        const [model, set] = make();
        const mdp = createMdp({ ...model, horizon });
        measurements[name] = measure(() => {
          const { value, status } = solve(mdp, set);
          return status === "optimal" ? value : Number.NaN;
        }, 1000);
        measurements[`${name}: size`] = { milliseconds: 0, median: 0, answer: mdp.layout.next.length };
      }
      return measurements;
    },
  },

  report({ ours }) {
    const rows = QUESTIONS.map(({ name, value }) => {
      expectAnswer(name, ours[name], value);
      return [name, figure(ours[`${name}: size`].answer), time(ours[name])];
    });
    return {
      tables: [{ title: "Goals and horizons", header: ["Interval model and question", "Transitions", "Time"], rows }],
      targets: QUESTIONS.flatMap(({ name, limit }) =>
        limit ? atMost(name, ours[name].milliseconds / 1000, limit, " s") : [],
      ),
    };
  },
};
