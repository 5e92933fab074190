// The flags that say what is asked: a goal, a horizon, nature's side, or a model checker's property.
import { Option } from "commander";
import type { Problem } from "../formats/index.js";
import type { Nature } from "../solvers/types.js";
import { show } from "../validation.js";
import { type AnswerFlags, check, choice, type FlagGroups, flag, path, whole } from "./flags.js";

/** Names with commas between them. One that holds a comma goes in double quotes. */
function names(text: string, name: string): string[] {
  const items = path(text, name).match(/\s*"[^"]*"\s*(?=,|$)|[^,]+/g) ?? [];
  if (items.length === 0) throw check.error(`${name} needs a state, but got ${show(text)}.`);
  return items.map((item) => item.trim().replace(/^"(.*)"$/s, "$1"));
}

/** The flags of `evaluate` and `solve`, with these after those of the input. */
export function withQuestions({ "Input:": input, ...others }: FlagGroups): FlagGroups {
  return {
    "Input:": input,
    "Question:": [
      flag("--horizon <steps>", whole(0), "stop after this many steps; the policy may then depend on the step"),
      flag(
        "--goal <list>",
        names,
        "states, or a model checker's labels: the total until them, or without costs their chance",
      ),
      flag("--avoid <list>", names, "states that end the process without the goal"),
      new Option("--minimize", "minimise the chance of the goal"),
      flag(
        "--nature <side>",
        choice(["adversarial", "cooperative"]),
        "adversarial (default) opposes the policy; cooperative helps it",
      ),
      flag("--property <text>", path, `all of these in PRISM's syntax: 'Pmaxmin=? [ !"bad" U<=20 "goal" ]'`),
      flag("--terminal-costs <file>", path, "by state, the cost where the process ends or the horizon is reached"),
      flag("--terminal-rewards <file>", path, "the same for a model with rewards"),
    ],
    ...others,
  };
}

/** Refuses flags that contradict each other. It needs no file, so it runs first. */
export function checkQuestionFlags(model: string | undefined, flags: AnswerFlags): void {
  if (flags.terminalCosts !== undefined && flags.terminalRewards !== undefined) {
    throw check.error("Give --terminal-costs or --terminal-rewards, not both.");
  }
  const ofModel = (["goal", "avoid", "minimize", "property", "region"] as const).find((name) => flags[name]);
  if (ofModel && model === undefined)
    throw check.error(`--${ofModel} needs a model file. With a log alone, ask for a total or a --horizon.`);
}

export function chooseNature(
  { nature: inProperty }: Problem,
  { nature = inProperty }: AnswerFlags,
): Nature | undefined {
  if (inProperty === undefined || inProperty === nature) return nature;
  throw check.error(`--nature ${nature} contradicts --property, in which nature is ${inProperty}.`);
}
