import type { Mdp } from "../../model/types.js";
import { isList, isRecord, show } from "../../validation.js";
import { endLabel, IDLE, routeEndings } from "../endings.js";
import { check, EXTRA_KEYS, type LayoutExtras, labelsFor, TransitionList } from "./shared.js";

/** A list, or an object with whole numbers as keys, which is what JSON makes of a Python dict. */
type Indexed<Value> = readonly Value[] | { readonly [index: number]: Value };

/** The table of a Gymnasium toy-text environment, `env.unwrapped.P`. */
export interface GymnasiumModel extends LayoutExtras {
  /** `P[state][action]` lists the outcomes, each `[probability, next, reward, terminated]`. */
  readonly P: Indexed<Indexed<ReadonlyArray<ReadonlyArray<number | boolean>>>>;
  readonly discount: number;
}

interface Outcome {
  readonly state: number;
  readonly action: number;
  readonly next: number;
  readonly probability: number;
  readonly reward: number;
  readonly terminated: boolean;
}

/** The elements by their whole-number keys, ascending. */
function entriesOf(value: unknown, place: string): [number, unknown][] {
  if (isList(value)) return Array.from(value, (element, index) => [index, element]);
  if (!isRecord(value)) throw check.error(`${place} must be a list or an object, but it is ${show(value)}.`);
  return Object.entries(value).map(([key, element]) => [
    check.integer(/^(0|[1-9]\d*)$/.test(key) ? Number(key) : key, `A key of ${place}`),
    element,
  ]);
}

function readOutcomes(P: unknown): { readonly outcomes: Outcome[]; readonly listed: number[] } {
  const outcomes: Outcome[] = [];
  const byState = entriesOf(P, "P");
  for (const [state, byAction] of byState) {
    for (const [action, given] of entriesOf(byAction, `P[${state}]`)) {
      const list = check.list(given, `P[${state}][${action}]`);
      for (let index = 0; index < list.length; index++) {
        const place = `P[${state}][${action}][${index}]`;
        const fields = check.list(list[index], `${place} (probability, next state, reward, terminated)`, 4);
        if (![true, false, 0, 1].includes(fields[3] as boolean)) {
          throw check.error(`The terminated flag in ${place} must be true or false, but it is ${show(fields[3])}.`);
        }
        outcomes.push({
          state,
          action,
          probability: check.number(fields[0], `The probability in ${place}`, 0),
          next: check.integer(fields[1], `The next state in ${place}`),
          reward: check.number(fields[2], `The reward in ${place}`),
          terminated: Boolean(fields[3]),
        });
      }
    }
  }
  return { outcomes, listed: byState.map(([state]) => state) };
}

/** The position of each id among the distinct ids, ascending. */
function positions(ids: readonly number[]): Map<number, number> {
  return new Map([...new Set(ids)].sort((left, right) => left - right).map((id, position) => [id, position]));
}

/**
 * Builds a model from a Gymnasium transition table. Rewards are maximised, and nothing is earned after a
 * `terminated` outcome. A state that only loops to itself in that way, such as a hole in FrozenLake, is terminal. If
 * an episode can end in a state that has moves of its own, as in CliffWalking and Taxi, one terminal state is added
 * last, labelled "terminated", with initial probability 0.
 */
export function fromGymnasium(model: GymnasiumModel): Mdp {
  check.record(model, "The Gymnasium model", ["P", ...EXTRA_KEYS]);
  const { outcomes, listed } = readOutcomes(model.P);
  const stateAt = positions([...listed, ...outcomes.map(({ next }) => next)]);
  const actionAt = positions(outcomes.map(({ action }) => action));
  const labels = (name: "states" | "actions", at: Map<number, number>): string[] =>
    labelsFor(model[name] ?? [...at.keys()].map(String), name, at.size);
  const states = labels("states", stateAt);
  const index = (at: Map<number, number>, id: number): number => at.get(id) as number;
  const from = outcomes.map(({ state }) => index(stateAt, state));
  const flagged = {
    state: from,
    next: outcomes.map(({ next }) => index(stateAt, next)),
    amount: outcomes.map(({ reward }) => reward),
    ends: outcomes.map(({ terminated }) => terminated),
  };
  const targets = routeEndings(flagged, stateAt.size);
  const transitions = new TransitionList();
  outcomes.forEach(({ action, probability, reward }, row) => {
    if (targets[row] !== IDLE) transitions.add(from[row], index(actionAt, action), targets[row], probability, reward);
  });
  const given = model.initial ?? states.map(() => 1 / states.length);
  const initial = Array.from(check.list(given, "initial", states.length, "state")) as number[];
  if (targets.includes(stateAt.size)) {
    states.push(endLabel(states));
    initial.push(0);
  }
  return transitions.toMdp({ discount: model.discount, initial, states, actions: labels("actions", actionAt) });
}
