// Scenarios on one model's layout. Each lists only the entries that it uses, so memory is linear in their transitions.
// In the sweeps, each pair or each state blends the scenarios with weights of its own.
import { fill } from "../linalg/vector";
import { terminalUpdate } from "../mdp/criterion";
import { Model } from "../mdp/model";
import { Floats, Integers, OptionalFloats } from "../memory";
import { linearRisk, Minimax, solveMinimax } from "../policies/minimax";
import { weighMembers } from "./risk";

@unmanaged
export class ScenarioList {
  readonly model: Model;
  /** The row of a scenario and a pair starts at `rowStart[scenario·pairs + pair]`. */
  readonly rowStart: Integers;
  readonly entry: Integers;
  readonly probability: Floats;
  /** Whether each pair has weights of its own. */
  readonly byPair: i32;
  /** The game of one state: a box with one decision. */
  readonly minimax: Minimax;
  /** Of the last state's update. */
  rounding: f64;
}

/** Σ P(entry)·(extra + γ·values(next)) over a row. */
function rowPayoff(list: ScenarioList, row: i32, values: Floats, extra: OptionalFloats): f64 {
  const model = list.model;
  let sum: f64 = 0;
  for (let place = list.rowStart[row], end = list.rowStart[row + 1]; place < end; place++) {
    const entry = list.entry[place];
    sum += list.probability[place] * (model.discount * values[model.next[entry]] + (extra.present ? extra[entry] : 0));
  }
  return sum;
}

/** Writes the rows of the pairs [first, last) as the scenarios' blend under `weights`. */
function blendScenarios(list: ScenarioList, first: i32, last: i32, weights: Floats, kernel: Floats): void {
  const model = list.model;
  fill(kernel.from(model.pairStart[first]), 0, model.pairStart[last] - model.pairStart[first]);
  for (let scenario = 0; scenario < list.minimax.game.risk.count; scenario++) {
    const weight = weights[scenario];
    if (!(weight > 0)) continue;
    const rowStart = list.rowStart.from(scenario * model.pairs);
    for (let place = rowStart[first], end = rowStart[last]; place < end; place++) {
      kernel[list.entry[place]] += weight * list.probability[place];
    }
  }
}

/** The worst blend for the pairs [first, last), which share their weights. Writes their rows, and returns the payoff. */
export function replyScenarios(
  list: ScenarioList,
  first: i32,
  last: i32,
  shares: OptionalFloats,
  values: Floats,
  extra: OptionalFloats,
  kernel: Floats,
): f64 {
  const problem = list.minimax;
  const risk = problem.game.risk;
  for (let scenario = 0; scenario < risk.count; scenario++) {
    let sum: f64 = 0;
    for (let pair = first; pair < last; pair++) {
      const share = shares.present ? shares[pair] : 1;
      if (share > 0) sum += share * rowPayoff(list, scenario * list.model.pairs + pair, values, extra);
    }
    problem.payoffs[scenario] = sum;
  }
  const payoff = weighMembers(risk, problem.payoffs, problem.weights);
  blendScenarios(list, first, last, problem.weights, kernel);
  list.rounding += risk.rounding;
  return payoff;
}

function respond(list: ScenarioList, first: i32, last: i32, values: Floats, policy: Floats, kernel: Floats): f64 {
  const model = list.model;
  let sum = list.byPair ? 0 : replyScenarios(list, first, last, policy, values, model.entryCost, kernel);
  for (let pair = first; pair < last; pair++) {
    if (!(policy[pair] > 0)) continue;
    sum += policy[pair] * model.pairCost[pair];
    if (list.byPair) sum += replyScenarios(list, pair, pair + 1, policy, values, model.entryCost, kernel);
  }
  return sum;
}

/** The best action where each has weights of its own. The last choice wins ties. */
function choose(list: ScenarioList, first: i32, last: i32, values: Floats, policy: Floats, kernel: Floats): f64 {
  const model = list.model;
  let best = first;
  let least: f64 = Infinity;
  let rounding: f64 = 0;
  for (let pair = first; pair < last; pair++) {
    const payoff = replyScenarios(list, pair, pair + 1, changetype<Floats>(0), values, model.entryCost, kernel);
    const value = model.pairCost[pair] + payoff;
    if (value < least || (value === least && policy[pair] > 0)) {
      best = pair;
      least = value;
      rounding = list.minimax.game.risk.rounding;
    }
    policy[pair] = 0;
  }
  policy[best] = 1;
  list.rounding = rounding;
  return least;
}

/** A state's matrix game of actions against scenarios. Returns the value of the cheapest action under its weights. */
function play(list: ScenarioList, first: i32, last: i32, values: Floats, policy: Floats, kernel: Floats): f64 {
  const model = list.model;
  const problem = list.minimax;
  const actions = last - first;
  problem.box.start[1] = actions;
  for (let scenario = 0, cell = 0; scenario < problem.game.risk.count; scenario++) {
    for (let pair = first; pair < last; pair++) {
      const payoff = rowPayoff(list, scenario * model.pairs + pair, values, model.entryCost);
      problem.slopes[cell++] = model.pairCost[pair] + payoff;
    }
  }
  const lower = solveMinimax(problem, 0);
  for (let action = 0; action < actions; action++) policy[first + action] = problem.policy[action];
  blendScenarios(list, first, last, problem.weights, kernel);
  return lower;
}

/** The Bellman update of the states [firstState, lastState): for a given policy, or with `improves` for the best one. */
export function sweepScenarios(
  list: ScenarioList,
  firstState: i32,
  lastState: i32,
  improves: bool,
  values: Floats,
  policy: Floats,
  kernel: Floats,
  lower: Floats,
  upper: Floats,
): void {
  const model = list.model;
  for (let state = firstState; state < lastState; state++) {
    const first = model.stateStart[state];
    const last = model.stateStart[state + 1];
    const plays = improves && !list.byPair && last - first > 1;
    let least: f64;
    list.rounding = 0;
    if (first === last) least = terminalUpdate(model, values, state);
    else if (plays) least = play(list, first, last, values, policy, kernel);
    else if (improves) least = choose(list, first, last, values, policy, kernel);
    else least = respond(list, first, last, values, policy, kernel);
    const most = plays ? max(least, linearRisk(list.minimax, list.minimax.policy)) : least;
    if (plays) list.rounding = list.minimax.game.risk.rounding;
    lower[state] = least - list.rounding;
    upper[state] = most + list.rounding;
  }
}

/** Writes what a scenario needs to be a model of its own: next states, and by row the mean cost. `sizes` is by pair. */
export function detachScenario(list: ScenarioList, scenario: i32, next: Integers, costs: Floats, sizes: Floats): void {
  const model = list.model;
  for (let pair = 0, row = scenario * model.pairs; pair < model.pairs; pair++, row++) {
    let cost = model.pairCost[pair];
    let size = abs(cost);
    for (let place = list.rowStart[row], end = list.rowStart[row + 1]; place < end; place++) {
      const entry = list.entry[place];
      const term = model.entryCost.present ? list.probability[place] * model.entryCost[entry] : 0;
      next[place] = model.next[entry];
      cost += term;
      size += abs(term);
    }
    costs[row] = cost;
    sizes[pair] = max(sizes[pair], size);
  }
}

/** Points `view` at a scenario's rows. Its kernel is then the list's `probability`. */
export function showScenario(list: ScenarioList, scenario: i32, next: Integers, costs: Floats, view: Model): void {
  const address = changetype<usize>(view);
  const row = scenario * view.pairs;
  store<usize>(address, changetype<usize>(list.rowStart.from(row)), offsetof<Model>("pairStart"));
  store<usize>(address, changetype<usize>(next), offsetof<Model>("next"));
  store<usize>(address, changetype<usize>(costs.from(row)), offsetof<Model>("pairCost"));
}
