// Files of a million rows or more, in the forms that users have.
import { closeSync, openSync, writeSync } from "node:fs";
import { garnet } from "../src/examples/index.js";
import { createMdp } from "../src/index.js";
import { uniformGenerator } from "../src/learn/random.js";
import type { Layout } from "../src/model/types.js";

const ACTIONS = 10;
const BATCH = 1 << 20;
const EPISODE = 100;
const DAY = 86_400_000;

export function writeLines(path: string, lines: Iterable<string>): void {
  const descriptor = openSync(path, "w");
  let text = "";
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < BATCH) continue;
    writeSync(descriptor, text);
    text = "";
  }
  writeSync(descriptor, text);
  closeSync(descriptor);
}

const layoutOf = (states: number): Layout => createMdp(garnet({ states, successors: 10 }).model).layout;

type Transition = Record<"state" | "action" | "next" | "probability" | "reward", number> & { opensPair: boolean };

function* transitions(states: number): Generator<Transition> {
  const { pairStart, pairCost, next, probability } = layoutOf(states);
  for (let pair = 0; pair < pairCost.length; pair++) {
    const [state, action, reward] = [Math.floor(pair / ACTIONS), pair % ACTIONS, -pairCost[pair]];
    for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
      const opensPair = entry === pairStart[pair];
      yield { state, action, next: next[entry], probability: probability[entry], reward, opensPair };
    }
  }
}

/** A Garnet model with 10 successors, with craam2's column names. */
export function* modelTable(states: number): Generator<string> {
  yield "idstatefrom,idaction,idstateto,probability,reward";
  for (const { state, action, next, probability, reward } of transitions(states))
    yield `${state},${action},${next},${probability},${reward}`;
}

/** The same as a spreadsheet in German writes it: text labels in quotes, decimal commas, and Windows' line ends. */
export function* spreadsheetTable(states: number): Generator<string> {
  yield "state;action;next_state;probability;reward\r";
  for (const { state, action, next, probability, reward } of transitions(states))
    yield `"s${state}";"a${action}";"s${next}";${`${probability};${reward}`.replaceAll(".", ",")}\r`;
}

/** The same in Storm's format. */
export function* stormModel(states: number): Generator<string> {
  yield `@type: MDP\n@parameters\n\n@reward_models\nreward\n@nr_states\n${states}\n@model`;
  for (const { state, action, next, probability, reward, opensPair } of transitions(states)) {
    if (opensPair && action === 0) yield `state ${state} [0] init`;
    if (opensPair) yield `\taction ${action} [${reward}]`;
    yield `\t\t${next} : ${probability}`;
  }
}

/** The same in PRISM's format, with intervals of a tenth either way. */
export function* prismModel(states: number): Generator<string> {
  yield `${states} ${ACTIONS * states} ${10 * ACTIONS * states}`;
  for (const { state, action, next, probability } of transitions(states))
    yield `${state} ${action} ${next} [${0.9 * probability},${Math.min(1, 1.1 * probability)}] a${action}`;
}

/** Episodes of random actions in a Garnet model of 100 states. A reward has noise of up to `noise`. */
function* steps(count: number, noise: number): Generator<Omit<Transition, "probability" | "opensPair">> {
  const { pairStart, pairCost, next, probability } = layoutOf(100);
  const uniform = uniformGenerator(1);
  for (let step = 0, state = 0; step < count; step++) {
    if (step % EPISODE === 0) state = 0;
    const action = Math.floor(ACTIONS * uniform());
    const pair = ACTIONS * state + action;
    let entry = pairStart[pair];
    for (let rest = uniform(); entry < pairStart[pair + 1] - 1 && rest > probability[entry]; )
      rest -= probability[entry++];
    yield { state, action, next: next[entry], reward: noise * uniform() - pairCost[pair] };
    state = next[entry];
  }
}

/** A log as pandas writes one from Gymnasium. */
export function* transitionLog(count: number, noise = 0): Generator<string> {
  yield "episode,step,state,action,reward,next_state,terminated,truncated";
  let row = 0;
  for (const { state, action, next, reward } of steps(count, noise)) {
    const [episode, step] = [Math.floor(row / EPISODE), row++ % EPISODE];
    yield `${episode},${step},${state},${action},${reward},${next},False,${step === EPISODE - 1 ? "True" : "False"}`;
  }
}

/** The same steps as customers' histories, by date and without next states. */
export function* historyLog(count: number): Generator<string> {
  yield "customer,date,state,action,reward";
  const dates = Array.from({ length: EPISODE }, (_, day) => new Date(day * DAY).toISOString().slice(0, 10));
  let row = 0;
  for (const { state, action, reward } of steps(count, 0))
    yield `C-${Math.floor(row / EPISODE)},${dates[row++ % EPISODE]},level ${state},offer ${action},${reward}`;
}
