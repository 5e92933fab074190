// What the command, the report and the playground all say of a start, a policy and parameters.
import { nameSome } from "../model/lookup.js";
import { formatCount, formatPercent, PAGE_STYLE } from "./numbers.js";

const MOST_ACTIONS = 4;
const MOST_PARAMETERS = 8;

/** Where the process starts: "state good", or "uniform over all states". */
export function describeStart(
  { states, initial, episodes = 0 }: { states: readonly string[]; initial: Iterable<number>; episodes?: number },
  style = PAGE_STYLE,
): string {
  if (episodes > 0) return `as in the log's ${formatCount(episodes, "episode")}`;
  const shares = [...initial];
  const starts = states.filter((_, state) => shares[state] > 0);
  const uniform = new Set(shares.filter((share) => share > 0)).size === 1;
  const where = starts.length === states.length ? "all states" : formatCount(starts.length, "state");
  return starts.length === 1 ? `state ${style.label(starts[0])}` : `${uniform ? "uniform" : "as given,"} over ${where}`;
}

/** One row of a policy: "repair", "wait (70%), repair (30%)", or "(terminal)". */
export function describeChoice(
  row: readonly number[],
  actions: readonly string[],
  ending = "terminal",
  style = PAGE_STYLE,
): string {
  const taken = [...row.keys()].filter((action) => row[action] > 0).sort((left, right) => row[right] - row[left]);
  if (taken.length === 0) return `(${ending})`;
  const share = (action: number): string =>
    taken.length > 1 ? ` (${formatPercent(row[action], undefined, style)})` : "";
  return nameSome(taken, (action) => style.label(actions[action]) + share(action), MOST_ACTIONS);
}

/** "p = 0.4, q = 0.6". `rest` says where to find those that are left out. */
export function describeParameters(values: Readonly<Record<string, number>>, style = PAGE_STYLE, rest = ""): string {
  const all = Object.entries(values);
  const list = nameSome(all, ([name, value]) => `${style.label(name)} = ${style.number(value)}`, MOST_PARAMETERS);
  return all.length > MOST_PARAMETERS ? list + rest : list;
}
