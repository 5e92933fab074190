// A model checker's file with a question, as a problem.
import { createMdp } from "../../model/create.js";
import { nameSome } from "../../model/lookup.js";
import { SPENT } from "../../model/spent.js";
import type { ModelInput } from "../../model/types.js";
import { Checker, show, suggest } from "../../validation.js";
import { AmountLookup } from "../amounts/lookup.js";
import { numbered } from "../layouts/shared.js";
import type { Question } from "../question.js";
import type { TextFile } from "../text/file.js";
import type { Problem, ProblemOptions } from "../types.js";
import { labelActions } from "./actions.js";
import { needsVariables } from "./condition.js";
import type { Dialect } from "./detect.js";
import type { ExplicitModel } from "./explicit-model.js";
import { readProbabilities } from "./probabilities.js";
import { readExplicitModel } from "./read.js";
import { chooseStructure, rewardsByRow } from "./rewards.js";

const check = new Checker("invalid-option");

/** The states that have no row. As in PRISM, they get the label "deadlock". */
function findStuck(model: ExplicitModel): number[] {
  const { state, count } = model.rows;
  const hasRow = new Uint8Array(model.states);
  for (let row = 0; row < count; row++) hasRow[state[row]] = 1;
  const stuck: number[] = [];
  for (let index = 0; index < hasRow.length; index++) if (!hasRow[index]) stuck.push(index);
  model.labels.set("deadlock", model.label("deadlock").concat(stuck));
  return stuck;
}

function readStart(model: ExplicitModel): Float64Array {
  const listed = model.label("init");
  if (listed.length === 0) listed.push(0);
  const starts = new Set(listed);
  if (starts.size > 1) {
    model.file.warn(
      `The model has ${starts.size} initial states, so the value is their mean. --json gives the value of each state, and --initial another start.`,
    );
  }
  const initial = new Float64Array(model.states);
  for (const state of starts) initial[state] = 1 / starts.size;
  return initial;
}

function statesNamed({ labels, states }: ExplicitModel, names: readonly string[] | undefined): number[] | undefined {
  return (
    names &&
    Array.from(names, String).flatMap((name) => {
      const listed = labels.get(name) ?? (/^\d+$/.test(name) && Number(name) < states ? [Number(name)] : undefined);
      if (listed) return listed;
      const advice = /^\d+$/.test(name)
        ? `The states are numbered from 0 to ${states - 1}.`
        : suggest(name, [...labels.keys()]);
      throw check.error(`The model has no label or state ${show(name)}. ${advice}`);
    })
  );
}

function questionFields(model: ExplicitModel, question: Question, chance: boolean): Partial<ModelInput> {
  const { property, options } = question;
  if (!property) {
    const goal = statesNamed(model, options.goal ?? (model.goal === undefined ? undefined : [model.goal]));
    return {
      horizon: options.horizon,
      goal,
      avoid: statesNamed(model, options.avoid),
      minimize: chance && question.minimizes,
    };
  }
  // Without a list of states, PRISM calls a state's number x.
  if (model.variables.size === 0 && [property.goal, property.safe].some(needsVariables)) {
    model.variables.set(
      "x",
      new Float64Array(model.states).map((_, state) => state),
    );
  }
  return question.propertyFields(property, model);
}

/** The error is marked `unasked`, so that a caller who takes no question can give other advice. */
function askForQuestion({ labels, rewards, file }: ExplicitModel): Error {
  const own = [...labels.keys()].filter((name) => name !== "init" && name !== "deadlock");
  const structures = rewards.map(({ name }) => name).filter(Boolean);
  const offers = [
    own.length > 0 ? `Its labels are ${nameSome(own)}.` : "It has no labels, so name states by number, as in --goal 3.",
    ...(structures.length > 0 ? [`Its rewards are ${nameSome(structures)}.`] : []),
  ];
  const example = `--property 'Pmax=? [ F ${own.length > 0 ? show(own[0]) : "x=3"} ]'`;
  const message = `A model checker's file needs a question, such as ${example}. ${offers.join(" ")}`;
  return Object.assign(file.error(message, undefined, "invalid-model"), { unasked: true });
}

/** Without min or max, the value must not depend on anyone's choice. */
function requireDirection({ rows }: ExplicitModel, { property }: Question, uncertain: boolean): void {
  if (property?.directions.length !== 0) return;
  const operator = property.measure === "chance" ? "P" : "R";
  for (let row = 1; row < rows.count; row++) {
    if (rows.state[row] !== rows.state[row - 1] || rows.choice[row] === rows.choice[row - 1]) continue;
    throw check.error(`The model has choices, so the property needs a direction: ${operator}min or ${operator}max.`);
  }
  if (uncertain)
    throw check.error(
      `The probabilities are uncertain, so the property needs a direction: ${operator}min or ${operator}max.`,
    );
}

export async function readCheckerProblem(
  file: TextFile,
  dialect: Dialect,
  options: ProblemOptions,
  question: Question,
): Promise<Problem> {
  const { property } = question;
  const { amounts: separate } = options;
  const skipped = [
    ...(question.mayAskChance || separate ? (["srew", "trew"] as const) : []),
    ...([property?.goal, property?.safe].some(needsVariables) ? [] : (["sta"] as const)),
  ];
  const model = await readExplicitModel(file, dialect, options.companions ?? [], skipped);
  const { rows } = model;
  const hasGoal = options.goal !== undefined || model.goal !== undefined;
  const chance = property ? property.measure === "chance" : hasGoal && !separate;
  const discount = options.discount ?? (question.isPosed || hasGoal ? 1 : options.defaultDiscount);
  if (discount === undefined) throw askForQuestion(model);

  const stuck = findStuck(model);
  const initial = readStart(model);
  const idle = !question.isPosed && !chance && !separate && model.rewards.length === 0;
  if (idle)
    file.warn(
      "The model has no rewards, so every step earns 0. To ask for a chance, give solve or evaluate a goal or a property.",
    );
  const amounts =
    chance || idle || separate ? undefined : rewardsByRow(model, chooseStructure(model, property?.structure), stuck);
  rows.sort(model.states);
  const actions = labelActions(model);
  rows.sort(model.states, amounts);
  const { probability, ...set } = readProbabilities(model, actions, options);
  requireDirection(model, question, set.uncertainty !== undefined);
  const fields = questionFields(model, question, chance);
  const keys = { state: rows.state, action: rows.choice, next: rows.next };
  const objective = !chance && question.objective(separate?.objective ?? (question.minimizes ? "cost" : "reward"));
  const lookup = separate && new AmountLookup(separate, { states: numbered(model.states), actions }, file);
  const priced = objective && { [objective]: lookup?.attach(keys) ?? amounts ?? new Float64Array(rows.count) };
  const transitions = { ...keys, probability, ...priced, ...(!set.uncertainty && { [SPENT]: true }) };
  const mdp = file.blame(() => createMdp({ discount, ...fields, actions, initial, transitions }));
  const nature = question.nature(model.chain);
  return { mdp, ...set, ...(nature && { nature }) };
}
