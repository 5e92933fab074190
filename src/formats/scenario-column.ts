// The `scenario` column of a model's table, which then holds a list of models. The model itself is their mean.
import { RobustMdpError } from "../errors.js";
import { normalize } from "../model/distribution.js";
import { describe, type Names } from "../model/lookup.js";
import { LIMITS } from "../model/read-transitions.js";
import type { TransitionColumns } from "../model/types.js";
import type { ScenarioList } from "../sets/types.js";
import { Checker, show } from "../validation.js";
import { Column } from "./table/column.js";
import { columnsFlag } from "./table/header.js";
import { NewLabels } from "./table/labels.js";
import type { Row, Table } from "./table/table.js";

const check = new Checker("invalid-model");

/** The scenario of a row whose cell is empty. */
const EVERY_SCENARIO = -1;
/** A pair whose probabilities sum to more than this is listed more than once. */
const ONE_MODEL = 1.5;

/** A table's rows, as typed columns. */
type Rows = Readonly<Record<"state" | "action" | "next", Int32Array> & { probability: Float64Array }> &
  Partial<Record<"cost" | "reward" | "period" | "event", Int32Array | Float64Array>>;

/** `order`, sorted stably by a key below `size`. */
function sortBy(order: Int32Array, size: number, keyOf: (item: number) => number): Int32Array {
  const start = new Int32Array(size + 1);
  for (const item of order) start[keyOf(item) + 1]++;
  for (let key = 0; key < size; key++) start[key + 1] += start[key];
  const sorted = new Int32Array(order.length);
  for (const item of order) sorted[start[keyOf(item)]++] = item;
  return sorted;
}

function mapColumns(rows: Rows, change: (column: Int32Array | Float64Array) => Int32Array | Float64Array): Rows {
  return Object.fromEntries(
    Object.entries(rows).flatMap(([key, column]) => (column ? [[key, change(column)]] : [])),
  ) as Rows;
}

function listsPairTwice({ state, action, probability, period, event }: Rows, { actions }: Names): boolean {
  const sums = new Map<string | number, number>();
  return state.some((owner, row) => {
    const pair = owner * actions.length + action[row];
    const key = period || event ? `${pair} ${period?.[row]} ${event?.[row]}` : pair;
    const sum = (sums.get(key) ?? 0) + probability[row];
    sums.set(key, sum);
    return sum > ONE_MODEL;
  });
}

export class ScenarioColumn {
  private readonly column: number;
  private readonly weightColumn: number;
  private readonly labels: NewLabels;
  private readonly scenarios = new Column(Int32Array);
  /** By scenario, in order of appearance. */
  private readonly weights: number[] = [];

  constructor(private readonly table: Table) {
    this.column = table.header.find("scenario");
    this.weightColumn = this.column < 0 ? -1 : table.header.find("scenario_weight");
    this.labels = new NewLabels(table.file, "scenario", LIMITS.transitions);
  }

  get isPresent(): boolean {
    return this.column >= 0;
  }

  read(row: Row): void {
    const { table, column, weightColumn, weights } = this;
    if (column < 0) return;
    const scenario = table.isEmpty(row, column) ? EVERY_SCENARIO : table.label(row, column, this.labels);
    this.scenarios.push(scenario);
    if (scenario === EVERY_SCENARIO || weightColumn < 0 || table.isEmpty(row, weightColumn)) return;
    const weight = table.number(row, weightColumn);
    weights[scenario] ??= weight;
    if (weight < 0) throw this.error(`A scenario's weight must be at least 0, but it is ${weight}.`, row.line);
    if (weight !== weights[scenario])
      throw this.error(
        `This scenario has the weight ${weight} here, but ${weights[scenario]} in an earlier row.`,
        row.line,
      );
  }

  /**
   * The list and its mean, unless the table is one model, in which the column is a mere remark. `keep` drops the rows
   * that `given` lacks.
   */
  split(
    given: object,
    names: Names,
    keep: (column: Int32Array) => Int32Array,
    lineOf: (row: number) => number,
    hasIntervals: boolean,
  ): { readonly mean: TransitionColumns; readonly set: ScenarioList } | undefined {
    if (this.column < 0) return undefined;
    const { file, header } = this.table;
    const { labels, final } = this.labels.finish();
    if (labels.length < 2) return undefined;
    const name = show(header.nameOf(this.column));
    if (!listsPairTwice(given as Rows, names)) {
      file.warn(`The column ${name} is ignored, since the table lists each state and action only once.`);
      return undefined;
    }
    const other = hasIntervals ? "intervals" : (given as Rows).event ? "events" : (given as Rows).period && "periods";
    if (other) throw this.error(`A table cannot have both scenarios, in ${name}, and ${other}.`, header.line);
    if (this.weightColumn < 0 && header.has("weight")) {
      const unused = header.nameOf(header.candidates("weight")[0].index);
      file.warn(
        `The column ${show(unused)} is ignored. If it weighs the scenarios, give ${columnsFlag(`scenario_weight=${unused}`)}.`,
      );
    }

    const owners = keep(this.scenarios.finish()).map((scenario) => final[scenario] ?? EVERY_SCENARIO);
    const { order, start } = this.arrange(given as Rows, owners, names, labels.length);
    const rows = mapColumns(given as Rows, (column) => {
      const picked = column instanceof Int32Array ? new Int32Array(order.length) : new Float64Array(order.length);
      for (let place = 0; place < order.length; place++) picked[place] = column[order[place]];
      return picked;
    });
    const kernels = labels.map((_, scenario) =>
      mapColumns(rows, (column) => column.subarray(start[scenario], start[scenario + 1])),
    );
    this.checkKernels(kernels, labels, names, (scenario, row) => lineOf(order[start[scenario] + row]));
    const probabilities = this.probabilities(labels, final);
    const probability = new Float64Array(order.length);
    kernels.forEach((kernel, scenario) => {
      const weight = probabilities?.[scenario] ?? 1 / labels.length;
      probability.set(
        kernel.probability.map((mass) => weight * mass),
        start[scenario],
      );
    });
    return {
      mean: { ...rows, probability },
      set: { kind: "scenarios", kernels, labels, ...(probabilities && { probabilities }) },
    };
  }

  /** The rows by scenario, state and action. Those of every scenario are repeated in each. */
  private arrange(
    { state, action }: Rows,
    owners: Int32Array,
    names: Names,
    count: number,
  ): Record<"order" | "start", Int32Array> {
    const shared = owners.filter((owner) => owner === EVERY_SCENARIO).length;
    if (owners.length + shared * (count - 1) > LIMITS.transitions) {
      const most = LIMITS.transitions.toLocaleString("en-US");
      throw this.table.file.error(
        `The scenarios have more transitions in all than the limit of ${most}.`,
        undefined,
        "too-large",
      );
    }
    const start = new Int32Array(count + 1).fill(shared, 1);
    for (const owner of owners) if (owner !== EVERY_SCENARIO) start[owner + 1]++;
    for (let scenario = 0; scenario < count; scenario++) start[scenario + 1] += start[scenario];
    const byAction = sortBy(
      owners.map((_, row) => row),
      names.actions.length,
      (row) => action[row],
    );
    const [order, free] = [new Int32Array(start[count]), start.slice()];
    for (const row of sortBy(byAction, names.states.length, (each) => state[each])) {
      if (owners[row] !== EVERY_SCENARIO) order[free[owners[row]]++] = row;
      else for (let scenario = 0; scenario < count; scenario++) order[free[scenario]++] = row;
    }
    return { order, start };
  }

  /** Each scenario must have the pairs of the first, with probabilities that sum to 1. */
  private checkKernels(
    kernels: readonly Rows[],
    labels: readonly string[],
    names: Names,
    lineOf: (scenario: number, row: number) => number,
  ): void {
    const [first] = kernels;
    const pairOf = ({ state, action }: Rows, row: number): number =>
      row < state.length ? state[row] * names.actions.length + action[row] : Infinity;
    kernels.forEach((kernel, scenario) => {
      for (let row = 0, twin = 0; row < kernel.state.length || twin < first.state.length; ) {
        const [pair, expected] = [pairOf(kernel, row), pairOf(first, twin)];
        const [has, lacks, start] = pair <= expected ? [scenario, 0, row] : [0, scenario, twin];
        const place = (): string => describe(names, kernels[has].state[start], kernels[has].action[start]);
        if (pair !== expected) {
          const fault = `Scenario ${show(labels[has])} has ${place()}, but scenario ${show(labels[lacks])} does not.`;
          throw this.error(`${fault} List it in each, or once with an empty scenario.`, lineOf(has, start));
        }
        while (pairOf(kernel, row) === pair) row++;
        while (pairOf(first, twin) === pair) twin++;
        try {
          normalize(
            check,
            kernel.probability,
            start,
            row,
            () => `In scenario ${show(labels[scenario])}, the probabilities of ${place()}`,
          );
        } catch (error) {
          throw error instanceof RobustMdpError ? this.error(error.message, lineOf(scenario, start)) : error;
        }
      }
    });
  }

  /** The weights as shares of their sum, in the order of the labels. */
  private probabilities(labels: readonly string[], final: Int32Array): number[] | undefined {
    if (this.weightColumn < 0) return undefined;
    const weights: number[] = [];
    final.forEach((scenario, seen) => {
      if (this.weights[seen] === undefined) throw this.error(`Scenario ${show(labels[scenario])} has no weight.`);
      weights[scenario] = this.weights[seen];
    });
    const total = weights.reduce((sum, weight) => sum + weight);
    if (!(total > 0 && total < Infinity)) throw this.error(`The scenarios' weights sum to ${total}.`);
    return weights.map((weight) => weight / total);
  }

  private error(message: string, line?: number): RobustMdpError {
    return this.table.file.error(message, line, "invalid-model");
  }
}
