// Where a logged step leads if it ends its episode. Nothing is paid after it, so that must be a terminal state.
import type { Count } from "../learn/log.js";
import { findPair, isTerminal } from "../model/lookup.js";
import type { Mdp } from "../model/types.js";
import { show } from "../validation.js";
import type { TextFile } from "./text/file.js";

/** The label of the terminal state that is added to `states` for such steps. */
export function endLabel(states: readonly string[]): string {
  let label = "terminated";
  while (states.includes(label)) label += "'";
  return label;
}

/** The `next` of an ending step in a log that does not give it. */
export const UNKNOWN = "unknown";

/** Gives the state, by index, that an ending step leads to; undefined leaves the step out. */
export type Destination = (step: Count) => number | undefined;

/** Without a model: a logged state that is never left, or else the added one, whose index is `added`. */
export function destinationInLog(steps: readonly Count[], final: Int32Array, added: number): Destination {
  const left = new Set(steps.map(({ state }) => final[state as number]));
  return ({ next }) => (next === UNKNOWN || left.has(final[next as number]) ? added : final[next as number]);
}

/** With a model: the logged state if it is terminal, or else the one terminal state that the action can reach. */
export function destinationInModel({ layout, states }: Mdp, file: TextFile): Destination {
  let warned = false;
  return ({ state, action, next, line }) => {
    const logged = next === UNKNOWN ? undefined : (next as number);
    // A log without next states may close an episode with a row for the terminal state itself.
    if (isTerminal(layout, logged ?? (state as number))) return logged;
    const pair = findPair(layout, state as number, action as number);
    const successors =
      pair < 0 ? [] : Array.from(layout.next.subarray(layout.pairStart[pair], layout.pairStart[pair + 1]));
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
