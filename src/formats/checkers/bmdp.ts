// bmdp-tool's text: the counts of states, actions and terminal states, those states, then `state action next lower upper`.
import { type ExplicitModel, readChoice } from "./explicit-model.js";
import { Scanner } from "./scanner.js";

const GOAL = "terminal";

export async function readBmdp(model: ExplicitModel): Promise<void> {
  const scanner = new Scanner(model.file);
  const counts: number[] = [];
  const terminals = model.label(GOAL);
  const isTerminal = new Set<number>();
  const inHeader = (): boolean => counts.length < 3 || terminals.length < counts[2];
  const bound = (what: string): number => {
    scanner.value(what);
    return scanner.lower;
  };
  await scanner.forEachLine(() => {
    while (!scanner.ended && inHeader()) {
      if (counts.length === 3) isTerminal.add(terminals[terminals.push(scanner.state(model.states)) - 1]);
      else if (counts.push(scanner.integer("the count of states, actions or terminal states")) === 1)
        model.setStates(scanner, counts[0]);
    }
    while (!scanner.ended) {
      const state = scanner.state(model.states);
      const action = readChoice(scanner);
      if (action >= counts[1])
        throw scanner.error(`There is no action ${action}: the file declares ${counts[1]}, numbered from 0.`);
      const next = scanner.state(model.states);
      const lower = bound("a lower bound");
      bound("an upper bound");
      scanner.lower = lower;
      if (!isTerminal.has(state)) model.rows.add(scanner, state, action, next);
    }
  });
  if (inHeader()) throw scanner.error("The file ends within its counts and terminal states.");
  model.goal = GOAL;
}
