import { expect, test } from "vitest";
import { createMdp } from "../../src/index.js";
import { openSet } from "../../src/sets/open.js";
import { cooperate } from "../../src/solvers/cooperative-operator.js";
import { Replies } from "../../src/solvers/replies.js";
import { Floats, withMemory } from "../../src/wasm/memory.js";
import { allocateSweep, shareTies, sweepAll } from "../../src/wasm/rows.js";
import { KINDS, randomSet } from "../support/naive.js";
import { pick, randomModel, randomPolicy, range, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";

test.each(KINDS)("%s: the update of one state gives what a sweep gives there", (kind) => {
  for (const seed of seeds(60)) {
    const random = seeded(seed);
    const input = randomModel(random, {
      states: 6,
      actions: 3,
      zeros: pick(random, [0, 0.5]),
      depth: pick(random, [2, 3]),
    });
    const scope = seed % 2 ? "pair" : "state";
    withMemory(() => {
      const set = openSet(createMdp(input), randomSet(random, input, { kind, scope }));
      const rectangle = seed % 3 === 2 ? cooperate(new Replies(set, scope)) : set.hull;
      const improves = seed % 3 === 0;
      const shares = randomPolicy(random, input).flat();
      const values = Floats.from(range(6, () => 10 * random()));
      const [whole, single] = [allocateSweep(set.model), allocateSweep(set.model)];
      const policy = Floats.from(shares);
      // A sweep at other values first, whose leftovers must not matter.
      sweepAll({ rectangle, improves, values: Floats.from(range(6, () => 50 * random())), policy, sweep: single });
      for (const state of [3, 0, 5, 1, 4, 2]) rectangle.update(state, improves, values, policy, single);
      sweepAll({ rectangle, improves, values, policy: Floats.from(shares), sweep: whole });
      for (const side of ["lower", "upper"])
        expect([...single[side].view], `seed ${seed}`).toEqual(
          [...whole[side].view].map((value) => expect.closeTo(value, 6)),
        );
    });
  }
});

test("ties are shared as by a naive twin", () => {
  let shared = 0;
  for (const seed of seeds(200, 40)) {
    const random = seeded(seed);
    const input = randomModel(random, {
      states: 5,
      actions: 3,
      zeros: 0.7,
      depth: pick(random, [1, 2, 3]),
      discount: 0.5,
      ties: true,
    });
    const mdp = createMdp(input);
    const { pairStart, next, pairCost, entryCost, probability } = mdp.layout;
    const values = range(5, () => pick(random, [0, 0, 0, 0.01, 2]));
    const tolerance = pick(random, [0, 0.1]);
    const improves = seed % 4 > 0;
    const played = range(5, () => pick(random, [0, 1, 2]));
    const entriesOf = (pair) => range(pairStart[pair + 1] - pairStart[pair], (index) => pairStart[pair] + index);
    const payoffs = (pair) =>
      entriesOf(pair).map((entry) => pairCost[pair] + (entryCost?.[entry] ?? 0) + 0.5 * values[next[entry]]);
    const levels = played.map((action, state) => payoffs(3 * state + action)[0]);

    const policy = played.flatMap((action) => range(3, (other) => Number(other === action)));
    const expected = { policy: [...policy], kernel: range(next.length, () => -1) };
    played.forEach((action, state) => {
      const flat = range(3, (other) => 3 * state + other).filter((pair) =>
        payoffs(pair).every((payoff) => Math.abs(payoff - levels[state]) <= tolerance + 1e-12),
      );
      if (!flat.includes(3 * state + action)) return;
      const tied = improves ? flat : [3 * state + action];
      shared += Number(tied.length > 1);
      for (const pair of tied) {
        expected.policy[pair] = 1 / tied.length;
        for (const entry of entriesOf(pair)) expected.kernel[entry] = probability[entry];
      }
    });

    withMemory(() => {
      const { model, hull } = openSet(mdp, { kind: "l1", radius: 0.1 });
      const sweep = allocateSweep(model);
      sweep.lower.view.set(levels);
      sweep.kernel.fill(-1);
      const course = { rectangle: hull, improves, values: Floats.from(values), policy: Floats.from(policy), sweep };
      const shares = shareTies(model, course, tolerance, new Floats(model.pairs));
      expect([...course.policy.view]).toEqual(policy);
      expect({ policy: [...shares.view], kernel: [...sweep.kernel.view] }, `seed ${seed}`).toEqual(expected);
    });
  }
  expect(shared).toBeGreaterThan(10);
});
