// The words for a question, which the command and the report share: a chance is no reward, and a best case no worst.
import { missCost, spanOf } from "../criterion/question.js";
import { findSorted } from "../model/lookup.js";
import type { Mdp } from "../model/types.js";
import type { Uncertainty } from "../sets/types.js";
import type { Nature, Result } from "../solvers/types.js";
import { nameRisk } from "./scenarios-wording.js";

/** The fields of a model that say what is asked. */
export type Asked = Pick<Mdp, "discount" | "objective" | "horizon" | "goal" | "avoid" | "chance">;

export interface Terms {
  readonly noun: "chance" | "cost" | "reward";
  /** "Expected cost" or "Chance" */
  readonly valueName: string;
  /** Such as "expected discounted cost" or "chance of reaching the goal within 20 steps". */
  readonly quantity: string;
  /** Whether nature helps the policy. */
  readonly helps: boolean;
  /** The case that nature picks. Where there is no policy to help or oppose, it goes by its direction. */
  readonly extreme: "worst" | "best" | "lowest" | "highest";
  /** "Worst case", "Lowest" or "CVaR" */
  readonly caseName: string;
  /** Such as "the mean of the worst 30%", where the value is that of several scenarios. */
  readonly risk: string | undefined;
}

export const capitalize = (text: string): string => text[0].toUpperCase() + text.slice(1);

/** Whether the question is the discounted sum without end or goal. */
export function isDiscounted({ discount, horizon, goal }: Asked): boolean {
  return discount < 1 && horizon === undefined && !goal;
}

export function quantityOf({ discount, objective, horizon, goal, avoid, chance }: Asked): string {
  const steps = `${horizon} step${horizon === 1 ? "" : "s"}`;
  if (chance) {
    const within = horizon === undefined ? "" : ` within ${steps}`;
    return `${discount < 1 ? "discounted " : ""}chance of ${avoid?.length ? "safely " : ""}reaching the goal${within}`;
  }
  const sum = `expected ${discount < 1 ? "discounted" : "total"} ${objective}`;
  if (goal) return `${sum} until the goal${horizon === undefined ? "" : ` or the end of ${steps}`}`;
  if (horizon !== undefined) return `${sum} over ${steps}`;
  return discount < 1 ? sum : `${sum} until the process ends`;
}

export function hasChoices({ layout, periods = [] }: Mdp): boolean {
  return [layout, ...periods.map((period) => period.layout)].some(({ stateStart }) =>
    stateStart.some((start, state) => stateStart[state + 1] > start + 1),
  );
}

export function termsOf(mdp: Mdp, nature: Nature | undefined, set?: Uncertainty): Terms {
  const helps = nature === "cooperative";
  const noun = mdp.chance ? "chance" : mdp.objective;
  const bySide = !(helps || mdp.chance) || hasChoices(mdp);
  const extreme = bySide ? (helps ? "best" : "worst") : helps === (mdp.objective === "cost") ? "lowest" : "highest";
  const valueName = mdp.chance ? "Chance" : `Expected ${noun}`;
  const blend = set?.kind === "scenarios" && (set.cvar ?? 1) < 1 ? set : undefined;
  return {
    noun,
    valueName,
    quantity: quantityOf(mdp),
    helps,
    extreme,
    caseName: blend ? (blend.cvar === 0 ? "Mean" : "CVaR") : capitalize(extreme) + (bySide ? " case" : ""),
    risk: blend && nameRisk(blend, extreme),
  };
}

/** What a state without an action is. */
export function endingOf({ goal, avoid }: Asked, state: number): "goal" | "avoid" | "terminal" {
  const lists = (states: Int32Array | undefined): boolean =>
    states !== undefined && findSorted(states, 0, states.length, state) >= 0;
  return lists(goal) ? "goal" : lists(avoid) ? "avoid" : "terminal";
}

/** Why some values are infinite, if any is. */
export function infinityNote(mdp: Mdp, { value, stateValues }: Result): string | undefined {
  const count = stateValues.reduce((sum, each) => sum + Number(!Number.isFinite(each)), 0);
  if (count === 0 || spanOf(mdp) !== "total") return undefined;
  const where = Number.isFinite(value)
    ? `in ${count} of the ${stateValues.length} states`
    : `from the start, and in ${count} of the ${stateValues.length} states`;
  const cause =
    missCost(mdp) === 0
      ? `the process may go on for ever, and its ${mdp.objective}s add up without limit`
      : "the goal may be missed, and a total until the goal is finite only if the goal is reached for certain";
  return `The value is infinite ${where}: there ${cause}.`;
}

/** The steps `first` to `last`, and the probability of each action during them. */
export interface Stretch {
  readonly first: number;
  readonly last: number;
  readonly shares: number[];
}

/** The number of states whose policy changes with the step, and the stretches of the first `most` of them. */
export function policyChanges(
  { policyByStep: plan, actions, states }: Result,
  horizon: number,
  most: number,
): { readonly count: number; readonly byState: ReadonlyMap<number, readonly Stretch[]> } {
  const changes = new Uint8Array(states.length);
  for (let row = 0; plan && row < plan.step.length; row++) if (plan.step[row] > 0) changes[plan.state[row]] = 1;
  const byState = new Map<number, { first: number; last: number; shares: number[] }[]>();
  for (let state = 0; state < changes.length && byState.size < most; state++)
    if (changes[state]) byState.set(state, []);
  for (let row = 0; plan && row < plan.step.length; row++) {
    const stretches = byState.get(plan.state[row]);
    if (!stretches) continue;
    const first = plan.step[row];
    const open = stretches.at(-1);
    if (open?.first !== first) {
      if (open) open.last = first - 1;
      stretches.push({ first, last: horizon - 1, shares: actions.map(() => 0) });
    }
    stretches[stretches.length - 1].shares[plan.action[row]] = plan.probability[row];
  }
  return { count: changes.reduce((sum, flag) => sum + flag, 0), byState };
}

/** The most stretches of one state that are put into words. */
const MOST_STRETCHES = 4;

/** ["steps 0 to 7: wait", "step 8: repair"] */
export function describeStretches(stretches: readonly Stretch[], describe: (shares: number[]) => string): string[] {
  const shown = stretches
    .slice(0, MOST_STRETCHES)
    .map(
      ({ first, last, shares }) =>
        `${first === last ? `step ${first}` : `steps ${first} to ${last}`}: ${describe(shares)}`,
    );
  return [...shown, ...(stretches.length > shown.length ? [`and ${stretches.length - shown.length} more`] : [])];
}

export const CUT_SHORT =
  "The steps are solved from the last to the first, and the stop came before step 0. So the values and the policy are those for only the last steps. The bounds cover the whole horizon.";

/** Whether a run with a horizon was stopped before it had worked its way back to step 0. */
export function isCutShort({ horizon = 0 }: Mdp, { status, method, iterations, scenarioWeights }: Result): boolean {
  // Value iteration counts the steps. A search counts its rounds, which begin after its first pass over the steps.
  const needed = method === "value-iteration" ? horizon : Math.min(horizon, 1);
  return status === "stopped" && !scenarioWeights && iterations < needed;
}
