// Counts the steps of a log, in whatever layout they came. Memory follows the number of distinct transitions.
import { checkAmount } from "../../learn/counter.js";
import { TransitionCounter } from "../../learn/transition-counter.js";
import { isTerminal } from "../../model/lookup.js";
import { mostOutcomes } from "../../model/outcomes.js";
import { LARGEST_COST } from "../../model/read-costs.js";
import type { Mdp } from "../../model/types.js";
import { show } from "../../validation.js";
import { AmountLookup } from "../amounts/lookup.js";
import {
  destinationInLog,
  destinationInModel,
  endFlagName,
  endLabel,
  type LoggedStep,
  startBeforeEnd,
  UNKNOWN,
} from "../endings.js";
import { columnsFlag } from "../table/header.js";
import { CHAIN_ACTION, KnownLabels, type Labels, NewLabels } from "../table/labels.js";
import type { Row, Table } from "../table/table.js";
import type { LogOptions, LogTable } from "../types.js";

/** Each takes a few hundred bytes of the JavaScript heap on its way to a confidence set. */
export const MOST_DISTINCT = 5_000_000;

/** One step, by the indices that `states` and `actions` hand out. */
export interface Step {
  readonly state: number;
  /** Undefined in a log without actions. */
  readonly action: number | undefined;
  /** It may be `UNKNOWN`. */
  readonly next: number;
  readonly weight: number;
  readonly amount: number | undefined;
  /** Whether the process is over after it. */
  readonly ends: boolean;
  readonly line: number;
}

/** Steps, and the first of each transition among them. */
interface Counted {
  readonly counter: TransitionCounter;
  readonly firsts: LoggedStep[];
}

export function readWeight(table: Table, row: Row, column: number): number {
  const weight = column < 0 ? 1 : table.number(row, column);
  if (weight < 0) throw table.cellError(row, column, `is ${weight}, but must not be negative`);
  return weight;
}

export class Steps {
  readonly states: Labels;
  readonly actions: Labels;
  /** The total weight of the episodes that begin in each state. */
  readonly starts = new Map<number, number>();
  private readonly ongoing: Counted;
  private readonly ending: Counted;

  /** `objective` says what the amounts of the steps are, if they have any. */
  constructor(
    private readonly table: Table,
    private readonly options: LogOptions,
    private readonly objective: Mdp["objective"] | undefined,
  ) {
    const { file, header } = table;
    const { mdp, amounts } = options;
    if (amounts && objective)
      throw header.error(`The log has ${objective}s of its own, so it takes no --${amounts.objective}s.`, [objective]);
    const labelsOf = (kind: "state" | "action"): Labels =>
      mdp ? new KnownLabels(file, kind, mdp[`${kind}s`], "invalid-log") : new NewLabels(file, kind, MOST_DISTINCT);
    this.states = labelsOf("state");
    this.actions = labelsOf("action");
    [this.ongoing, this.ending] = [0, 1].map(() => ({
      counter: new TransitionCounter(mdp && mostOutcomes(mdp.layout)),
      firsts: [],
    }));
  }

  add({ state, action: given, next, weight, amount = 0, ends, line }: Step): void {
    const action = given ?? this.soleAction(state, line);
    if (Math.abs(amount) > LARGEST_COST) checkAmount(this.objective ?? "cost", amount, { line });
    const { counter, firsts } = ends ? this.ending : this.ongoing;
    if (counter.add(state, action, next, weight, amount)) this.addFirst(firsts, { state, action, next, line });
  }

  private addFirst(firsts: LoggedStep[], step: LoggedStep): void {
    firsts.push(step);
    if (this.ongoing.firsts.length + this.ending.firsts.length <= MOST_DISTINCT) return;
    const limit = `the limit of ${MOST_DISTINCT.toLocaleString("en-US")}`;
    throw this.table.file.error(`The log has more distinct transitions than ${limit}.`, step.line, "too-large");
  }

  addStart(state: number, weight: number): void {
    this.starts.set(state, (this.starts.get(state) ?? 0) + weight);
  }

  private soleAction(state: number, line: number): number {
    const { mdp } = this.options;
    if (!mdp) return this.actions.index(CHAIN_ACTION, line);
    const { stateStart, pairAction } = mdp.layout;
    if (isTerminal(mdp.layout, state)) return 0;
    if (stateStart[state + 1] - stateStart[state] === 1) return pairAction[stateStart[state]];
    const why = `but state ${show(mdp.states[state])} of the model has several actions`;
    throw this.table.header.error(`The header has no action column, ${why}. Name it: ${columnsFlag("action=NAME")}.`, [
      "action",
    ]);
  }

  finish(): LogTable {
    const { table, objective } = this;
    const { file } = table;
    const { mdp, amounts } = this.options;
    const [byState, byAction] = [this.states.finish(), this.actions.finish()];
    const added = byState.labels.length;
    const { ongoing, ending } = this;
    const destination = mdp
      ? destinationInModel(mdp, file)
      : destinationInLog(ongoing.firsts.concat(ending.firsts), byState.final, added);
    const [state, action, target, logged, weight, amount, line]: number[][] = [[], [], [], [], [], [], []];
    for (const { counter, firsts } of [ongoing, ending]) {
      const targets = firsts.map((step) => (firsts === ending.firsts ? destination(step) : byState.final[step.next]));
      counter.forEachOutcome((transition, ownWeight, ownAmount) => {
        const [step, next] = [firsts[transition], targets[transition]];
        if (next === undefined) return;
        state.push(byState.final[step.state]);
        action.push(byAction.final[step.action]);
        target.push(next);
        // An amount by next state follows the state that was logged, also where the step ends the process.
        logged.push(step.next === UNKNOWN ? added : byState.final[step.next]);
        weight.push(ownWeight);
        amount.push(ownAmount);
        line.push(step.line);
      });
    }
    if (state.length === 0) throw file.error("The log has no transition.", undefined, "invalid-log");
    const labels = target.includes(added) ? [...byState.labels, endLabel(byState.labels)] : byState.labels;
    if (labels.length > added) {
      file.warn(
        `Rows with ${endFlagName(table)} set lead to an added terminal state, ${show(labels[added])}. Mark time-outs in a "truncated" column.`,
      );
    }
    const names = { states: labels, actions: byAction.labels };
    const given = amounts && new AmountLookup(amounts, names, file).attach({ state, action, next: logged });
    const starts = new Map<string, number>();
    for (const [first, weight] of this.starts) {
      const label = labels[byState.final[first]];
      starts.set(label, (starts.get(label) ?? 0) + weight);
    }
    return {
      state: state.map((index) => labels[index]),
      action: action.map((index) => byAction.labels[index]),
      next: target.map((index) => labels[index]),
      weight,
      ...(objective && { [objective]: amount }),
      ...(given && { [amounts.objective]: Array.from(given) }),
      line,
      ...names,
      starts: { state: [...starts.keys()], weight: [...starts.values()] },
      ...(labels.length > added && { initial: startBeforeEnd(added) }),
    };
  }
}
