// The commands, their help, and the wording of usage errors.
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { show, suggest } from "../validation.js";
import { runAnswer } from "./answer.js";
import { answerFlags, check, type FlagGroups, simulateFlags } from "./flags.js";
import { runGuarantee } from "./guarantee.js";
import { guaranteeFlags } from "./guarantee-flags.js";
import { withQuestions } from "./question-flags.js";
import { runSimulate } from "./simulate.js";

const MODEL = `a table (state,action,next_state,probability,cost), square matrices, a JSON problem file, or a model checker's file (.tra, .pexp, .drn); "-" is standard input`;

const EXAMPLES = {
  learn: [
    "learn --log log.csv --discount 0.9 --out policy.csv",
    "learn model.csv --discount 0.9 --log log.csv --baseline logged --report report.html",
    "learn --log log.csv --discount 0.9 --worst-cost 500 --confidence 0.99",
    "learn inventory.csv --events demand.csv --discount 0.95",
  ],
  certify: [
    "certify --log log.csv --discount 0.9 --policy policy.csv --baseline logged",
    "certify model.csv --discount 0.9 --log log.csv --policy policy.csv --finite-sample",
  ],
  solve: [
    "solve model.csv --discount 0.9",
    "solve model.csv --discount 0.9 --set l1 --radius 0.2 --scope model --out policy.csv",
    "solve problem.json --radius 0,0.1,0.2 --report report.html",
    "solve model.csv --horizon 80 --set kl --radius 0.05 --out policy.csv",
    `solve model.drn --property 'Pmaxmin=? [ F "goal" ]'`,
    "solve --log log.csv --discount 0.9",
    "solve inventory.csv --events demand.csv --discount 0.95",
    "solve model.csv --discount 0.9 --log log.csv --confidence 0.99 --json",
  ],
  evaluate: [
    "evaluate model.csv --discount 0.9 --policy policy.csv --set kl --radius 0.05",
    "evaluate problem.json --time-limit 10 --json --kernel",
  ],
  simulate: ["simulate model.csv --policy uniform --steps 5000 --out log.csv"],
};

function examples(lines: readonly string[]): string {
  const list = lines.map((line) => `  robust-mdp ${line}`).join("\n");
  return `\nExamples:\n${list}\n\nExit code 0 means an answer, 2 bad input, and 130 Ctrl-C.`;
}

function addCommand(program: Command, name: keyof typeof EXAMPLES, description: string, groups: FlagGroups): Command {
  const command = program
    .command(name)
    .description(description)
    .version(manifest.version)
    .addHelpText("after", examples(EXAMPLES[name]));
  for (const [heading, options] of Object.entries(groups)) {
    for (const option of options) command.addOption(option.helpGroup(heading));
  }
  return command;
}

function createProgram(): Command {
  const program = new Command("robust-mdp")
    .description("Worst cases and robust policies of Markov decision processes, with proven bounds.")
    .version(manifest.version)
    // Otherwise the -V of "--out -V" would be the program's own flag.
    .enablePositionalOptions()
    .addHelpText(
      "after",
      examples([EXAMPLES.learn[0], EXAMPLES.solve[1], EXAMPLES.solve[4], EXAMPLES.evaluate[0], "solve --help"]),
    )
    .showSuggestionAfterError(false)
    .configureOutput({ outputError: () => undefined })
    .exitOverride();
  addCommand(program, "learn", "find a policy from a log, with a guarantee on its true value", guaranteeFlags("learn"))
    .argument("[model]", `what can happen, and its costs: ${MODEL}`)
    .action((model, flags) => runGuarantee("learn", model, flags));
  addCommand(
    program,
    "certify",
    "give a guarantee for a policy that was not fitted to the log",
    guaranteeFlags("certify"),
  )
    .argument("[model]", `what can happen, and its costs: ${MODEL}`)
    .action((model, flags) => runGuarantee("certify", model, flags));
  addCommand(program, "solve", "find the policy with the best worst case", withQuestions(answerFlags(false)))
    .argument("[model]", MODEL)
    .action((model, flags) => runAnswer("solve", model, flags));
  addCommand(program, "evaluate", "find how bad a given policy can get", withQuestions(answerFlags(true)))
    .argument("[model]", MODEL)
    .action((model, flags) => runAnswer("evaluate", model, flags));
  addCommand(program, "simulate", "draw a log of transitions from a model and a policy", simulateFlags())
    .argument("<model>", MODEL)
    .action(runSimulate);
  return program;
}

/** Commander's complaint as one sentence, with the nearest valid word where one was unknown. */
function explain(program: Command, { code, message }: CommanderError): string {
  const word = /'([^=]*).*'/s.exec(message)?.[1] ?? "";
  const names = program.commands.map((command) => command.name());
  if (code === "commander.unknownCommand") return `There is no command ${show(word)}. ${suggest(word, names)}`;
  const command = program.commands[names.indexOf(program.args[0])];
  if (code === "commander.unknownOption") {
    const flagsOf = ({ options }: Command): string[] => options.map((option) => option.long ?? "");
    const owners = program.commands.filter((other) => flagsOf(other).includes(word)).map((other) => other.name());
    if (!command && owners.length > 0) return `Start with a command. ${suggest("?".repeat(20), names)}`;
    if (owners.includes(command?.name()) || word === "--help") return `${word} takes no value.`;
    if (owners.length > 0)
      return `${word} is a flag of ${owners.join(", ").replace(/, (?=[^,]*$)/, " and ")}, not of ${command.name()}.`;
    const meant = word === "--gamma" || word === "--beta" ? "--discount" : word;
    return `There is no flag ${show(word)}. ${suggest(meant, [...flagsOf(command ?? program), "--help"])}`;
  }
  if (code === "commander.excessArguments") {
    return `Give one model file, but there are ${command.args.length} arguments: ${command.args.map(show).join(", ")}. A list takes commas and no spaces.`;
  }
  return `${message.replace(/^error: (.)/, (_, letter: string) => letter.toUpperCase())}.`;
}

export async function runProgram(args: readonly string[]): Promise<void> {
  const program = createProgram();
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return;
    // With no command, the help has been printed already.
    if (error.code === "commander.help") process.exitCode = 2;
    else throw check.error(explain(program, error));
  }
}
