// Sweeps in place, which visit only the states whose successors have changed.
import { Floats, Integers } from "../memory";
import { Game, rowValue, TIE } from "./game";

/** The states to update, in order. A state is stale if a successor has changed since its last update. */
@unmanaged
export class Walk {
  readonly count: i32;
  readonly order: Integers;
  readonly sourceStart: Integers;
  readonly sources: Integers;
  readonly stale: Integers;
}

/** Sets a value, which makes the states that lead to it stale. */
export function change(walk: Walk, values: Floats, state: i32, value: f64): void {
  values[state] = value;
  for (let index = walk.sourceStart[state], end = walk.sourceStart[state + 1]; index < end; index++) {
    walk.stale[walk.sources[index]] = 1;
  }
}

/** One state's update. The policy minimises for `side` −1, maximises for 1 and is fixed for 0. It keeps its ties. */
function relaxState(
  game: Game,
  state: i32,
  values: Floats,
  policy: Floats,
  side: f64,
  kernel: Floats,
  pours: bool,
): f64 {
  const first = game.model.stateStart[state];
  const last = game.model.stateStart[state + 1];
  let played: f64 = 0;
  let best = first;
  let most = -Infinity;
  for (let pair = first; pair < last; pair++) {
    if (side === 0 && policy[pair] === 0) continue;
    const value = inline.always(rowValue(game, pair, values, 1, kernel, pours));
    if (policy[pair] > 0) played += policy[pair] * value;
    if (!(side * value > most)) continue;
    most = side * value;
    best = pair;
  }
  if (side === 0 || !(most - side * played > TIE * abs(most))) return played;
  for (let pair = first; pair < last; pair++) policy[pair] = f64(pair === best);
  return side * most;
}

/** A Gauss-Seidel sweep over the stale states. Returns how many there were, or 0 if none changed. */
export function relaxValues(
  game: Game,
  walk: Walk,
  values: Floats,
  policy: Floats,
  side: f64,
  kernel: Floats,
  pours: bool,
): i32 {
  let updates = 0;
  let rests = true;
  for (let place = 0; place < walk.count; place++) {
    const state = walk.order[place];
    if (!walk.stale[state]) continue;
    walk.stale[state] = 0;
    updates++;
    const value = relaxState(game, state, values, policy, side, kernel, pours);
    if (!(isFinite(value) && abs(value - values[state]) > f64.EPSILON * abs(value))) continue;
    change(walk, values, state, value);
    rests = false;
  }
  return rests ? 0 : updates;
}
