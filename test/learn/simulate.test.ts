import { expect, test } from "vitest";
import { createMdp, simulate } from "../../src/index.js";
import { uniformGenerator } from "../../src/learn/random.js";
import { randomModel, randomPolicy, seeded } from "../support/random.js";

const walk = {
  discount: 0.9,
  transitions: [
    { state: "a", action: "go", next: "b", probability: 1, reward: 0 },
    { state: "b", action: "go", next: "b", probability: 0.5, reward: 1 },
    { state: "b", action: "go", next: "end", probability: 0.5, reward: 5 },
  ],
};

test.each([0, 1, 2 ** 32 - 1, 2 ** 53 - 1])("the generator is SplitMix64 for seed %i", (seed) => {
  const uniform = uniformGenerator(seed);
  const mix = (word, shift, factor) => BigInt.asUintN(64, (word ^ (word >> shift)) * factor);
  for (let draw = 1n; draw <= 2000n; draw++) {
    const state = BigInt.asUintN(64, BigInt(seed) + draw * 0x9e3779b97f4a7c15n);
    const word = mix(mix(mix(state, 30n, 0xbf58476d1ce4e5b9n), 27n, 0x94d049bb133111ebn), 31n, 1n);
    expect(uniform()).toBe(Number(word >> 11n) / 2 ** 53);
  }
});

test("frequencies and costs follow the model and the policy", () => {
  const random = seeded(3);
  const model = randomModel(random, { states: 4, actions: 3, depth: 3 });
  const policy = randomPolicy(random, model);
  const counts = model.transitions.map((rows) => rows.map((row) => row.map(() => 0)));
  let wrongCosts = 0;
  for (const { state, action, next, cost } of simulate(createMdp(model), policy, {
    steps: 100_000,
    episodeLength: 9,
  })) {
    counts[state][action][next]++;
    if (cost !== model.costs[state][action][next]) wrongCosts++;
  }
  expect(wrongCosts).toBe(0);
  counts.forEach((rows, state) => {
    const visits = rows.flat().reduce((sum, count) => sum + count);
    rows.flat().forEach((count, cell) => {
      const mean = visits * policy[state][Math.floor(cell / 4)] * model.transitions[state].flat()[cell];
      expect(Math.abs(count - mean)).toBeLessThanOrEqual(4 * Math.sqrt(mean));
    });
  });
});

test("an episode ends at a terminal state or at its length, and the next starts from the initial states", () => {
  const mdp = createMdp({ ...walk, initial: [0.5, 0, 0.5] });
  const log = [...simulate(mdp, "uniform", { steps: 500, episodeLength: 4, seed: 2 })];
  expect(log).toHaveLength(500);
  expect(log[0]).toEqual({ episode: 0, step: 0, state: "a", action: "go", next: "b", reward: 0 });
  log.slice(1).forEach((row, index) => {
    const { episode, step, next } = log[index];
    const restart = next === "end" || step === 3;
    expect(row).toMatchObject(
      restart ? { episode: episode + 1, step: 0, state: "a" } : { episode, step: step + 1, state: next },
    );
    if (row.next === "end") expect(row.reward).toBe(5);
  });
});

test("a seed fixes the log, on every pass", () => {
  const draw = (seed) => simulate(createMdp(walk), "uniform", { steps: 50, seed });
  const log = draw(1);
  expect([...log]).toEqual([...log]);
  expect([...log]).toEqual([...draw(1)]);
  expect([...log]).not.toEqual([...draw(2)]);
});

test("steps are drawn only as they are read", () => {
  const [first, second] = simulate(createMdp(walk), "uniform", { steps: Number.MAX_SAFE_INTEGER });
  expect(first.next === "end" || second.state === first.next).toBe(true);
});

test("bad arguments fail at the call, not at the first step", () => {
  const mdp = createMdp(walk);
  expect(() => simulate(mdp, "uniform", {})).toThrow(/steps must be a whole number/);
  expect(() => simulate(mdp, "uniform", { steps: 5, episodeLength: 0 })).toThrow(/episodeLength/);
  expect(() => simulate(mdp, "uniform", { step: 5 })).toThrow(/Did you mean "steps"/);
  expect(() => simulate(mdp, ["go", "stay", null], { steps: 5 })).toThrow(/"stay"/);
  expect(() => simulate(createMdp({ ...walk, initial: [0, 0, 1] }), "uniform", { steps: 5 })).toThrow(/terminal/);
});
