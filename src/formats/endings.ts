// Where a step leads if it ends its episode. Nothing is paid after it, so that must be a terminal state.
import { findPair, isTerminal } from "../model/lookup.js";
import type { Mdp } from "../model/types.js";
import { show } from "../validation.js";
import type { Row, Table } from "./table/table.js";
import type { TextFile } from "./text/file.js";

/** The label of the terminal state that is added to `states` for such steps. */
export function endLabel(states: readonly string[]): string {
  let label = "terminated";
  while (states.includes(label)) label += "'";
  return label;
}

/** Whether a row's episode is over for good, as against cut off by a time limit. */
export function endFlags(table: Table): Record<"terminated" | "truncated", (row: Row) => boolean> {
  // Logs often have "done" beside "terminated", and then the latter says more.
  const [ended, cut] = (["terminated", "truncated"] as const).map(
    (role) => table.header.candidates(role)[0]?.index ?? -1,
  );
  const truncated = (row: Row): boolean => cut >= 0 && table.flag(row, cut);
  // "done" is also set on a time-out.
  const either = /done/i.test(table.header.nameOf(ended));
  return { truncated, terminated: (row) => ended >= 0 && table.flag(row, ended) && !(either && truncated(row)) };
}

/** The name of the column that `endFlags` reads, in quotes. */
export function endFlagName({ header }: Table): string {
  return show(header.nameOf(header.candidates("terminated")[0].index));
}

/** A model's outcomes, by index, with a flag on those after which nothing is paid. */
export interface FlaggedOutcomes {
  readonly state: ArrayLike<number>;
  readonly next: ArrayLike<number>;
  readonly amount: ArrayLike<number>;
  readonly ends: ArrayLike<number | boolean>;
}

/** In `routeEndings`, an outcome to leave out. */
export const IDLE = -1;

/**
 * The next state of each outcome. A state that only loops to itself, for nothing and with the flag set, is terminal,
 * and its outcomes are `IDLE`. A flagged outcome into a state that has moves leads to an added state, numbered `states`.
 */
export function routeEndings({ state, next, amount, ends }: FlaggedOutcomes, states: number): Int32Array {
  const active = new Uint8Array(states);
  for (let row = 0; row < state.length; row++) {
    if (!ends[row] || next[row] !== state[row] || amount[row] !== 0) active[state[row]] = 1;
  }
  return Int32Array.from(next, (target, row) => {
    if (!active[state[row]]) return IDLE;
    return ends[row] && active[target] ? states : target;
  });
}

/** A uniform start in the first `states` states, and none in the one that was added after them. */
export function startBeforeEnd(states: number): number[] {
  return Array.from({ length: states + 1 }, (_, state) => (state < states ? 1 / states : 0));
}

/** The `next` of an ending step in a log that does not give it. */
export const UNKNOWN = -1;

/** A transition of a log by its indices, with the first line that has it. */
export type LoggedStep = Readonly<Record<"state" | "action" | "next" | "line", number>>;

/** Gives the state, by index, that an ending step leads to; undefined leaves the step out. */
export type Destination = (step: LoggedStep) => number | undefined;

/** Without a model: a logged state that is never left, or else the added one, whose index is `added`. */
export function destinationInLog(steps: readonly LoggedStep[], final: Int32Array, added: number): Destination {
  const left = new Set(steps.map(({ state }) => final[state]));
  return ({ next }) => (next === UNKNOWN || left.has(final[next]) ? added : final[next]);
}

/** With a model: the logged state if it is terminal, or else the one terminal state that the action can reach. */
export function destinationInModel({ layout, states }: Mdp, file: TextFile): Destination {
  let warned = false;
  return ({ state, action, next, line }) => {
    const logged = next === UNKNOWN ? undefined : next;
    // A log without next states may close an episode with a row for the terminal state itself.
    if (isTerminal(layout, logged ?? state)) return logged;
    const pair = findPair(layout, state, action);
    const successors =
      pair < 0 ? [] : [...new Set(layout.next.subarray(layout.pairStart[pair], layout.pairStart[pair + 1]))];
    const ends = successors.filter(
      (end) => isTerminal(layout, end) && (logged === undefined || /^terminated'*$/.test(states[end])),
    );
    if (ends.length === 1) return ends[0];
    if (ends.length > 1) {
      const choices = ends.slice(0, 2).map((end) => show(states[end]));
      throw file.error(
        `The episode ends here, in ${choices.join(" or ")}. Add a next_state column to say which.`,
        line,
        "invalid-log",
      );
    }
    if (!warned)
      file.warn("The episode ends here, but the model does not let it. Such ends were read as time-outs.", line);
    warned = true;
    return logged;
  };
}
