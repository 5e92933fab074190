import { describe, expect, test } from "vitest";
import { createMdp, evaluate, solve, transitionsOf, withEvents, withKernel } from "../../src/index.js";

const row = (state, action, event, next, cost, probability) => ({ state, action, event, next, cost, probability });
const rows = [
  row("dry", "wait", "sun", "dry", 0),
  row("dry", "wait", "cloud", "dry", 0),
  row("dry", "wait", "rain", "wet", 5),
  // A chance under one event, and a pair that no event moves.
  row("wet", "wait", "sun", "dry", 1),
  row("wet", "wait", "cloud", "dry", 1, 0.25),
  row("wet", "wait", "cloud", "wet", 2, 0.75),
  row("wet", "wait", "rain", "wet", 7),
  row("wet", "pump", undefined, "dry", 3, 0.9),
  row("wet", "pump", undefined, "wet", 3, 0.1),
];
const model = (events, transitions = rows) => createMdp({ discount: 0.9, transitions, events });
const probabilities = (mdp) => Array.from(transitionsOf(mdp).probability, (value) => Number(value.toFixed(12)));

describe("a model with events", () => {
  test("has the kernel Σ q·D, in which events with one outcome merge and those of different cost do not", () => {
    const mdp = model({ probabilities: [0.5, 0.4, 0.1] });
    expect(mdp.events.labels).toEqual(["sun", "cloud", "rain"]);
    expect(probabilities(mdp)).toEqual([0.9, 0.1, 0.6, 0.3, 0.1, 0.9, 0.1]);
    expect(Array.from(transitionsOf(mdp).cost)).toEqual([0, 5, 1, 2, 7, 3, 3]);
  });

  test.each([
    [{ counts: [3, 0, 1] }],
    [{ observations: ["sun", "rain", 0, "sun"] }],
    [{ labels: ["rain", "cloud", "sun"], counts: Int32Array.of(1, 0, 3) }],
    [
      [
        { event: "rain", count: 1 },
        { event: "sun", count: 3 },
      ],
    ],
  ])("takes counts as %j, and keeps the outcomes of an event never seen", (events) => {
    for (const mdp of [model(events), withEvents(model("uniform"), events)]) {
      expect(probabilities(mdp)).toEqual([0.75, 0.25, 0.75, 0, 0.25, 0.9, 0.1]);
      expect(mdp.events.counts[mdp.events.labels.indexOf("sun")]).toBe(3);
    }
  });

  test("reads a row without an event, in a pair that has events, as holding under each", () => {
    const mixed = [row(0, 0, null, 1, 9, 0.1), row(0, 0, 0, 0, 1, 0.9), row(0, 0, 1, 0, 2, 0.9)];
    const mdp = model({ probabilities: [0.5, 0.5] }, mixed);
    expect(probabilities(mdp)).toEqual([0.45, 0.45, 0.1]);
    expect(evaluate(mdp, "uniform", { kind: "l1", radius: 2 }).stateValues[0]).toBeCloseTo(2.7 / 0.19, 6);
  });

  test("takes parallel arrays, rewards, costs by pair and terminal values", () => {
    const transitions = { state: [0, 0], action: [0, 0], event: Int32Array.of(0, 1), next: [0, 1] };
    const events = { probabilities: [0.5, 0.5] };
    const mdp = createMdp({ discount: 0.5, transitions, events, rewards: [1, 0], terminalRewards: [0, -10] });
    const { stateValues, law } = solve(mdp, { kind: "linf", radius: 0.25 });
    expect(law.map((share) => Number(share.toFixed(9)))).toEqual([0.25, 0.75]);
    expect(stateValues[0]).toBeCloseTo((1 - 0.5 * 0.75 * 10) / (1 - 0.5 * 0.25), 8);
  });

  test("with rewards is the mirror of the one with costs", () => {
    const mirrored = rows.map(({ cost, ...rest }) => ({ ...rest, reward: -cost }));
    const events = { probabilities: [0.5, 0.4, 0.1] };
    expect(probabilities(model(events, mirrored))).toEqual(probabilities(model(events)));
  });

  test("loses its events in withKernel, so that a ball lies on each row again", () => {
    const mdp = model("uniform");
    expect(withKernel(mdp, transitionsOf(mdp)).events).toBeUndefined();
    expect(() => withEvents(withKernel(mdp, transitionsOf(mdp)), "uniform")).toThrow("has no events");
  });

  test.each([
    ["uniform", rows.toSpliced(1, 1), 'no transition for state "dry", action "wait" under event "cloud"'],
    ["uniform", [...rows, rows[0]], '2 transitions for state "dry", action "wait" under event "sun"'],
    ["uniform", rows.toSpliced(4, 1), 'state "wet", action "wait" under event "cloud" sum to 0.75'],
    ["uniform", rows.toSpliced(7, 1), 'state "wet", action "pump" sum to 0.1'],
    ["uniform", [row(0, 0, 0, 0, 1, 0)], "are all 0"],
    ["uniform", [...rows, row("dry", "pump", null, "dry", 0)], 'The probability of state "dry", action "pump"'],
    ["uniform", rows.slice(7), "none of its transitions has an event"],
    [undefined, rows, "needs their law"],
    [{ labels: ["sun", "rain"], counts: [1, 1] }, rows, 'transitions[1].event is "cloud"'],
    [{ observations: ["sun", "snow"] }, rows, 'observations[1] is "snow", an event that the model lacks. Add its'],
    [{ observations: [3] }, rows, "an event that the model lacks"],
    [{ observations: [] }, rows, "No event was observed"],
    [{ counts: [1, 2] }, rows, "needs 3, one per event"],
    [{ counts: [1, -2, 0] }, rows, "events.counts[1] must be"],
    [{ counts: [1, 1, 1], probabilities: [1, 0, 0] }, rows, "exactly one of"],
    [{ probabilities: [0.5, 0.2, 0.1] }, rows, "The probabilities of the events sum to 0.8"],
    [[1, 2, 3], rows, "does not say what it holds"],
    [[0, "sun"].map((event) => ({ event, count: 1 })), rows, 'lists "sun" twice'],
  ])("refuses bad input: %#", (events, transitions, message) => {
    expect(() => model(events, transitions)).toThrow(message);
  });
});
