// Which question a call asks. Each kind of question has its own methods, and `Criterion` holds what they share.
import type { Mdp } from "../model/types.js";

/** What is summed: discounted costs without end, plain costs until the process ends, or those of some steps. */
export type Span = "discounted" | "total" | "horizon";

export function spanOf({ discount, horizon }: Mdp): Span {
  return horizon !== undefined ? "horizon" : discount < 1 ? "discounted" : "total";
}

/**
 * The cost of not reaching the goal, for a total until the goal, and 0 for any other question. It is infinite in the
 * model's own sign, as in the model checkers. Where some reward is negative, rewards stand for costs, and it is a loss.
 */
export function missCost(mdp: Mdp): number {
  if (!mdp.goal || mdp.chance || spanOf(mdp) !== "total") return 0;
  const { pairCost, ownEntryCost, entryCost } = mdp.layout;
  const loses = [pairCost, ownEntryCost ?? entryCost].some((costs) => costs?.some((cost) => cost > 0));
  return mdp.objective === "cost" || loses ? Infinity : -Infinity;
}
