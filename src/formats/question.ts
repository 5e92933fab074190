// What a reader's options ask of a model: a property, or a goal and a horizon. It becomes fields of `createMdp`.
import { readTransitions } from "../model/read-transitions.js";
import type { ModelInput } from "../model/types.js";
import type { Nature } from "../solvers/types.js";
import { Checker, isList, isRecord, show } from "../validation.js";
import { statesWhere, type Vocabulary } from "./checkers/condition.js";
import { type Property, parseProperty } from "./checkers/property.js";
import type { QuestionOptions } from "./types.js";

const check = new Checker("invalid-option");

export const QUESTION_OPTIONS = ["property", "horizon", "goal", "avoid", "minimize"] as const;

type Objective = "cost" | "reward";

function listed(holds: Uint8Array, wanted: number): number[] {
  const states: number[] = [];
  for (let state = 0; state < holds.length; state++) if (holds[state] === wanted) states.push(state);
  return states;
}

/** `record` with its costs or rewards, terminal ones too, renamed to `objective`, or dropped. */
function renamed<Fields extends object>(record: Fields, objective: Objective | undefined): Fields {
  const entries = Object.entries(record).flatMap(([key, value]) => {
    const [, terminal, plural] = /^(terminal)?(?:cost|reward)(s?)$/i.exec(key) ?? [];
    if (plural === undefined) return [[key, value]];
    const word = terminal && objective ? `terminal${objective[0].toUpperCase()}${objective.slice(1)}` : objective;
    return word && value !== undefined ? [[word + plural, value]] : [];
  });
  return Object.fromEntries(entries);
}

export class Question {
  readonly property: Property | undefined;

  constructor(readonly options: QuestionOptions) {
    const { property, horizon, goal, avoid } = options;
    for (const [name, states] of Object.entries({ goal, avoid })) if (states !== undefined) check.list(states, name);
    if (property === undefined) return;
    this.property = parseProperty(property);
    const other = (["goal", "avoid", "minimize"] as const).find((name) => options[name]);
    const twice = other ?? (horizon !== undefined && this.property.horizon !== undefined ? "horizon" : undefined);
    if (twice) throw check.error(`--${twice} does not go with this --property, which says that itself.`);
  }

  /** Whether the model needs no discount. */
  get isPosed(): boolean {
    const { property, horizon, goal } = this.options;
    return property !== undefined || horizon !== undefined || goal !== undefined;
  }

  get isEmpty(): boolean {
    return QUESTION_OPTIONS.every((name) => this.options[name] === undefined);
  }

  /** Whether a model can do without costs or rewards. */
  get mayAskChance(): boolean {
    return this.property ? this.property.measure === "chance" : this.options.goal !== undefined;
  }

  get minimizes(): boolean {
    return this.property ? this.property.directions[0] === "min" : this.options.minimize === true;
  }

  /** Nature's side, if the property gives it. A chain has no policy, so there a lone min or max is nature's. */
  nature(chain = false): Nature | undefined {
    const [policy, nature = chain ? policy : undefined] = this.property?.directions ?? [];
    return nature && (nature === policy ? "cooperative" : "adversarial");
  }

  /** What the numbers that a model calls `own` are under the property. A chance needs none. */
  objective(own: Objective): Objective | undefined {
    const { property } = this;
    if (!property) return own;
    if (property.measure === "chance") return undefined;
    return property.directions.length === 0 ? own : this.minimizes ? "cost" : "reward";
  }

  /** The fields that the property sets. */
  propertyFields(
    { measure, goal, safe, horizon = this.options.horizon }: Property,
    vocabulary: Vocabulary,
  ): Partial<ModelInput> {
    return {
      horizon,
      goal: goal && listed(statesWhere(goal, vocabulary), 1),
      avoid: safe && listed(statesWhere(safe, vocabulary), 0),
      minimize: measure === "chance" && this.minimizes,
    };
  }

  /** A model whose states have names, with the question put to it. In a property, a label is the name of a state. */
  applyTo(input: ModelInput): ModelInput {
    const { property, options } = this;
    if (this.isEmpty) return input;
    if (!property) {
      const { horizon = input.horizon, goal = input.goal, avoid = input.avoid, minimize = input.minimize } = options;
      return { ...input, horizon, goal, avoid, minimize };
    }
    if (property.structure !== undefined && property.structure !== 1) {
      throw check.error(
        `The model has no reward structure ${show(property.structure)}. Write R alone for its costs or rewards.`,
      );
    }
    const { states, amounts } = readTransitions(input);
    const labels = new Map(states.map((label, state) => [label, [state]]));
    const fields = this.propertyFields(property, { states: states.length, labels, variables: new Map() });
    const own = input.costs ? "cost" : input.rewards ? "reward" : amounts?.objective;
    const objective = own && this.objective(own);
    if (property.measure === "reward" && !own)
      throw check.error("The property has R, but the model has no costs or rewards.");
    const given: unknown = input.transitions;
    const rename = (row: unknown): unknown => (isRecord(row) ? renamed(row, objective) : row);
    const transitions = (isList(given) ? Array.from(given, rename) : rename(given)) as ModelInput["transitions"];
    return { ...renamed(input, objective), transitions, ...fields, discount: input.discount ?? 1 };
  }
}
