// A ball of one of the distances in kinds/, with its weights and its centre.
import { visitEntries } from "../model/entries.js";
import { describe, resolve } from "../model/lookup.js";
import { holdsNow, isPassedOver, requirePair } from "../model/tables.js";
import type { Mdp } from "../model/types.js";
import { isList } from "../validation.js";
import { Floats } from "../wasm/memory.js";
import { ResidentModel } from "../wasm/model.js";
import { ballLayout, check, checkKeys, readScope, readSupport } from "./fields.js";
import { KINDS } from "./kinds/table.js";
import { RowSet } from "./row-set.js";
import type { DivergenceBall, NormBall } from "./types.js";

/** Weights lie within these powers of ten, or are 0, so that their products with costs stay finite. */
const WEIGHT_RANGE = 1e30;
/** With such weights, a larger budget adds no kernel that a double can tell from one already in the set. */
const LARGEST_BUDGET = 1e60;

function readEntryWeights(model: ResidentModel, table: unknown): Floats {
  const weights = new Floats(model.entries).fill(1);
  const specification = { check, name: "weights", field: "weight", minimum: 0, maximum: WEIGHT_RANGE };
  const given = new Map<number, number>();
  // Two weights for one transition must be meant for two of its outcomes.
  const suitsEach = (weight: number, first: number): boolean => {
    if (!given.has(first)) given.set(first, weight);
    return given.get(first) === weight;
  };
  visitEntries(model.mdp, model.layout, table, { ...specification, suitsEach }, (entry, weight) => {
    if (entry >= 0) weights.view[entry] = weight;
  });
  return weights;
}

function readPairWeights({ mdp, pairs }: ResidentModel, table: unknown): Floats {
  const weights = new Floats(pairs).fill(1);
  const store = (state: number, action: number, weight: unknown): void => {
    const place = (): string => `weights at ${describe(mdp, state, action)} (this set has one per state-action pair)`;
    if (isPassedOver(mdp, state, action)) return;
    weights.view[requirePair(check, mdp, state, action, "weights")] = check.number(weight, place, 0, WEIGHT_RANGE);
  };
  const list = check.list(table, "weights");
  const { stateStart, pairAction } = mdp.layout;
  if (isList(list[0])) check.list(list, "weights", mdp.states.length, "state");
  for (let index = 0; index < list.length; index++) {
    const name = `weights[${index}]`;
    if (isList(list[0])) {
      const row = check.list(list[index], name);
      if (row.length > mdp.actions.length) check.list(row, name, mdp.actions.length, "action");
      for (let pair = stateStart[index]; pair < stateStart[index + 1]; pair++)
        store(index, pairAction[pair], row[pairAction[pair]]);
    } else {
      const row = check.record(list[index], name, ["state", "action", "weight", ...(mdp.periods ? ["period"] : [])]);
      if (!holdsNow(check, mdp, row.period, () => `${name}.period`)) continue;
      const state = resolve(check, mdp.states, row.state, () => `${name}.state`);
      const action = resolve(check, mdp.actions, row.action, () => `${name}.action`);
      store(state, action, row.weight);
    }
  }
  return weights;
}

function hasDivergence(ball: NormBall | DivergenceBall): ball is DivergenceBall {
  return KINDS[ball.kind].shape === "divergence";
}

export function openBall(mdp: Mdp, ball: NormBall | DivergenceBall): RowSet {
  checkKeys(ball, ["radius", "weights", "center"]);
  const { kind } = ball;
  const radius = check.number(ball.radius, "radius", 0);
  const scope = readScope(ball);
  const distance = KINDS[kind];
  // Without a weight of 0, a confined row cannot leave the centre's support, so there is nothing to open.
  const closed =
    distance.confined && ball.weights === undefined && ball.center === undefined && readSupport(ball) === "full";
  const model = new ResidentModel(mdp, ballLayout(mdp, closed ? { scope } : ball));
  const readWeights = distance.weights === "entry" ? readEntryWeights : readPairWeights;
  const weights = ball.weights === undefined ? undefined : readWeights(model, ball.weights);
  weights?.view.forEach((weight, index, view) => {
    if (weight === 0) return;
    if (weight < 1 / WEIGHT_RANGE)
      throw check.error(`A weight is ${weight}, but must be 0 or at least ${1 / WEIGHT_RANGE}.`);
    view[index] = distance.storedWeight(weight);
  });
  const { shape, confined, work } = distance;
  const divergence = hasDivergence(ball) ? ball.kind : undefined;
  const budget = Math.min(distance.budget(radius), LARGEST_BUDGET);
  return new RowSet(
    model,
    { shape, divergence, confined, work, scope, budget, center: model.nominal, weights },
    distance,
  );
}
