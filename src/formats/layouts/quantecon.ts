import { RobustMdpError } from "../../errors.js";
import type { Mdp } from "../../model/types.js";
import { withoutDeadEnds } from "./dead-ends.js";
import { check, EXTRA_KEYS, type LayoutExtras, labelsFor, TransitionList } from "./shared.js";

/** Action indices are numbered up to the largest, so a wild one must not set the size of an array. */
const MOST_ACTIONS = 1_000_000;

/** The arguments of QuantEcon's `DiscreteDP`, in its product form or, with both lists of indices, by pair. */
export interface QuantEconModel extends LayoutExtras {
  /** Rewards by `[state][action]` or by pair. −∞ marks an unavailable action, as does the `null` that JSON makes of it. */
  readonly R: ReadonlyArray<ArrayLike<number | null>> | ArrayLike<number | null>;
  /** Probabilities by `[state][action][next]` or by `[pair][next]`. */
  readonly Q: ReadonlyArray<ReadonlyArray<ArrayLike<number>>> | ReadonlyArray<ArrayLike<number>>;
  /** The discount, under either name. */
  readonly beta?: number;
  readonly discount?: number;
  readonly s_indices?: ArrayLike<number> | null;
  readonly a_indices?: ArrayLike<number> | null;
}

/** `place` indexes both R and Q. */
type AddPair = (state: number, action: number, reward: unknown, row: unknown, place: string, states: number) => void;

function readProduct({ R, Q }: QuantEconModel, add: AddPair): [states: number, actions: number] {
  const states = check.list(R, "R").length;
  const actions = check.list(R[0], "R[0]").length;
  check.list(Q, "Q", states, "state");
  for (let state = 0; state < states; state++) {
    const rewards = check.list(R[state], `R[${state}]`, actions, "action");
    const rows = check.list(Q[state], `Q[${state}]`, actions, "action");
    for (let action = 0; action < actions; action++) {
      add(state, action, rewards[action], rows[action], `[${state}][${action}]`, states);
    }
  }
  return [states, actions];
}

function readPairs(model: QuantEconModel, add: AddPair): [states: number, actions: number] {
  const from = check.list(model.s_indices, "s_indices");
  const [taken, R, Q] = (["a_indices", "R", "Q"] as const).map((key) =>
    check.list(model[key], key, from.length, "pair"),
  );
  const states = check.list(Q[0], "Q[0]").length;
  const seen = new Set<number>();
  let actions = 0;
  for (let pair = 0; pair < from.length; pair++) {
    const state = check.integer(from[pair], `s_indices[${pair}]`);
    const action = check.integer(taken[pair], `a_indices[${pair}]`);
    if (state >= states) throw check.error(`s_indices[${pair}] is ${state}, but Q has only ${states} states.`);
    if (action >= MOST_ACTIONS) {
      throw new RobustMdpError("too-large", `a_indices[${pair}] is ${action}, but the limit is ${MOST_ACTIONS - 1}.`);
    }
    if (seen.has(action * states + state))
      throw check.error(`The indices list state ${state}, action ${action} twice.`);
    seen.add(action * states + state);
    actions = Math.max(actions, action + 1);
    add(state, action, R[pair], Q[pair], `[${pair}]`, states);
  }
  return [states, actions];
}

/** Builds a model from the arrays of QuantEcon's `DiscreteDP`. Rewards are maximised. A state with no feasible action is avoided at any price, with a warning. */
export function fromQuantEcon(model: QuantEconModel): Mdp {
  check.record(model, "The QuantEcon model", ["R", "Q", "beta", "s_indices", "a_indices", ...EXTRA_KEYS]);
  if (model.beta !== undefined && model.discount !== undefined) throw check.error("Give beta or discount, not both.");
  const transitions = new TransitionList();
  const add: AddPair = (state, action, reward, row, place, states) => {
    if (reward === null || reward === -Infinity) return;
    const probabilities = check.list(row, `Q${place}`, states, "next state");
    transitions.addRow(state, action, probabilities, `Q${place}`, check.number(reward, `R${place}`));
  };
  // In the product form, a DiscreteDP has None for both.
  const byPair = (model.s_indices ?? model.a_indices ?? null) !== null;
  const [states, actions] = byPair ? readPairs(model, add) : readProduct(model, add);
  const mdp = transitions.toMdp({
    discount: (model.beta ?? model.discount) as number,
    initial: model.initial,
    states: labelsFor(model.states, "states", states),
    actions: labelsFor(model.actions, "actions", actions),
  });
  return withoutDeadEnds(mdp, transitions.columns, model.initial !== undefined);
}
