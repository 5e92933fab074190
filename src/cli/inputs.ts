// Reads the files that a command names.
import { closeSync, existsSync, openSync, readdirSync, readSync } from "node:fs";
import { dirname, join } from "node:path";
import { RobustMdpError } from "../errors.js";
import {
  type Amounts,
  findCompanions,
  type LogTable,
  type Problem,
  type ProblemOptions,
  type ReadOptions,
  readAmounts,
  readEvents,
  readInitial,
  readLog,
  readPolicy,
  readPolicyByStep,
  readProblem,
  readTerminalValues,
} from "../formats/index.js";
import type { Mdp, PolicyInput, StepPolicy } from "../model/types.js";
import { show } from "../validation.js";
import { check, type InputFlags } from "./flags.js";
import { printable, systemCause } from "./text.js";

const READ_BYTES = 1 << 18;

/** The command has nothing else to do meanwhile, and a stream's turns through the thread pool are slower than parsing. */
function* readInPlace(path: string): Generator<Uint8Array> {
  const descriptor = openSync(path, "r");
  try {
    const buffer = new Uint8Array(READ_BYTES);
    for (let length = readSync(descriptor, buffer); length > 0; length = readSync(descriptor, buffer))
      yield buffer.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

async function* readFile(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* path === "-" ? process.stdin : readInPlace(path);
  } catch (error) {
    throw new RobustMdpError("invalid-file", `Cannot read ${nameOf(path)}: ${systemCause(error)}.`, { cause: error });
  }
}

/** `book.xlsx#Rewards` is one sheet of a workbook, unless a file has that very name. */
function splitSheet(given: string): { readonly path: string; readonly sheet?: string } {
  const [, path, sheet] = /^(.+\.xls[xm])#(.+)$/is.exec(given) ?? [];
  return path === undefined || existsSync(given) ? { path: given } : { path, sheet };
}

/** The label, state and reward files beside a .tra file. */
function companionsOf(model: string | undefined): string[] {
  if (model === undefined || !/\.tra(\.gz)?$/i.test(model)) return [];
  const folder = dirname(model);
  try {
    return findCompanions(model, readdirSync(folder)).map((name) => join(folder, name));
  } catch {
    // Reading the model itself will say what is wrong with its folder.
    return [];
  }
}

export const nameOf = (path: string): string => (path === "-" ? "standard input" : path);

/** The library's name for an option, at the start of a message. */
const OPTION = /^(critic\b\.?\w*|[a-z]+[A-Z]\w*|stationarity)/;
const asFlag = (option: string): string => `--${option.replace(/\.|(?=[A-Z])/g, "-").toLowerCase()}`;

/** The input files of one run, and the warnings about them. */
export class Inputs {
  readonly paths: readonly string[];
  readonly warnings: string[] = [];
  /** For `--sheet` and each role in `--columns`, the complaints of the files that had no use for it. */
  private readonly unused = new Map<string, RobustMdpError[]>();
  private readonly companions: readonly string[];

  constructor(
    readonly model: string | undefined,
    private readonly flags: InputFlags,
    /** Files that only some commands have. */ further: readonly string[] = [],
  ) {
    const { policy, initial, events, log, costs, rewards } = flags;
    this.companions = companionsOf(model);
    const others = [flags.terminalCosts, flags.terminalRewards, ...this.companions, ...further];
    this.paths = [model, policy === "uniform" ? undefined : policy, initial, events, log, costs, rewards, ...others]
      .filter((path) => path !== undefined)
      .map((path) => splitSheet(path).path);
    if (this.paths.filter((path) => path === "-").length > 1)
      throw check.error('Only one file can be "-", standard input.');
    if (costs !== undefined && rewards !== undefined) throw check.error("Give --costs or --rewards, not both.");
    if (flags.dates !== undefined && log === undefined)
      throw check.error("--dates describes the dates of a log. Add --log FILE.");
  }

  readonly warn = (message: string): void => {
    this.warnings.push(message);
    process.stderr.write(`warning: ${printable(message)}\n`);
  };

  /** One flag serves all files, so it is wrong only if none of them has a use for it. */
  private readonly noteUnused = (key: string, error: RobustMdpError): void => {
    const errors = [...(this.unused.get(key) ?? []), error];
    this.unused.set(key, errors);
    if (errors.length === this.paths.length - this.companions.length)
      throw errors.findLast((each) => "header" in each) ?? error;
  };

  /** The first and last arguments of a reader. */
  open(given: string): { readonly source: AsyncIterable<Uint8Array>; readonly options: ReadOptions } {
    const { decimal, encoding, columns } = this.flags;
    const { path, sheet } = splitSheet(given);
    const onUnused: ReadOptions["onUnused"] = (key, error) => {
      if (key === "sheet" && sheet !== undefined) throw error;
      this.noteUnused(key, error);
    };
    if (sheet !== undefined && this.flags.sheet !== undefined)
      this.noteUnused("sheet", check.error("--sheet has no effect, since each workbook names its own sheet."));
    const options = { name: nameOf(path), decimal, encoding, columns, sheet: sheet ?? this.flags.sheet };
    return { source: readFile(path), options: { ...options, onWarning: this.warn, onUnused } };
  }

  /** What `--costs` or `--rewards` gives. */
  private async amounts(): Promise<Amounts | undefined> {
    const { costs, rewards } = this.flags;
    const path = costs ?? rewards;
    if (path === undefined) return undefined;
    const { source, options } = this.open(path);
    return readAmounts(source, { ...options, objective: costs === undefined ? "reward" : "cost" });
  }

  /** A log of this model, or one that stands alone and so needs costs or rewards. */
  async log(path: string, mdp?: Mdp): Promise<LogTable> {
    const amounts = mdp ? undefined : await this.amounts();
    const { source, options } = this.open(path);
    const log = await readLog(source, { ...options, mdp, amounts, dates: this.flags.dates });
    if (mdp || log.cost || log.reward) return log;
    const advice = "Name their column, as in --columns reward=NAME, or give --costs FILE, --rewards FILE or a model.";
    throw new RobustMdpError("invalid-log", `${nameOf(path)}: The log has neither costs nor rewards. ${advice}`);
  }

  /** What `readProblem` needs of the flags that say what is asked. A log narrows shared parameters, whatever the scope. */
  private question(): ProblemOptions {
    const { property, horizon, goal, avoid, minimize, region, scope, log } = this.flags;
    const companions = this.companions.map((name) => ({ name, source: readFile(name) }));
    return {
      property,
      horizon,
      goal,
      avoid,
      minimize,
      region,
      scope: log === undefined ? scope : undefined,
      companions,
    };
  }

  /** A model file, with the law that `--events` gives. */
  async problem(path: string, discount: number | undefined): Promise<Problem> {
    const { events } = this.flags;
    const amounts = await this.amounts();
    const model = this.open(path);
    const defaultEvents = events === undefined ? undefined : "uniform";
    const problem = await readProblem(model.source, {
      ...model.options,
      ...this.question(),
      discount,
      defaultEvents,
      amounts,
    });
    if (events === undefined) return problem;
    const { source, options } = this.open(events);
    return { ...problem, mdp: await readEvents(source, problem.mdp, options) };
  }

  /** The model with the start that `--initial` gives. */
  async withInitial(mdp: Mdp): Promise<Mdp> {
    if (this.flags.initial === undefined) return mdp;
    const { source, options } = this.open(this.flags.initial);
    return readInitial(source, mdp, options);
  }

  /** The model with the values that `--terminal-costs` or `--terminal-rewards` gives. */
  async withTerminalValues(mdp: Mdp): Promise<Mdp> {
    const { terminalCosts, terminalRewards } = this.flags;
    const path = terminalCosts ?? terminalRewards;
    if (path === undefined) return mdp;
    if (!mdp.chance && (mdp.objective === "cost") !== (terminalCosts !== undefined))
      throw check.error(`The model has ${mdp.objective}s, so give --terminal-${mdp.objective}s.`);
    const { source, options } = this.open(path);
    return readTerminalValues(source, mdp, options);
  }

  /** As `policy`, but with a horizon the file's policy may depend on the step. */
  async policyByStep(problem: Problem): Promise<PolicyInput | StepPolicy> {
    const { policy: path = "uniform" } = this.flags;
    if (problem.mdp.horizon === undefined || path === "uniform") return this.policy(problem);
    const { source, options } = this.open(path);
    return readPolicyByStep(source, problem.mdp, options);
  }

  /** The policy of `--policy`, or else the file's, or else the only one that there is. */
  async policy({ mdp, policy }: Problem): Promise<PolicyInput> {
    const path = this.flags.policy;
    if (path === "uniform") return path;
    if (path !== undefined) {
      const { source, options } = this.open(path);
      return readPolicy(source, mdp, options);
    }
    if (policy !== undefined) return policy;
    const starts = (mdp.periods ?? [mdp]).map(({ layout }) => layout.stateStart);
    const choosy = mdp.states.find((_, state) => starts.some((start) => start[state + 1] - start[state] > 1));
    if (choosy === undefined) return "uniform";
    throw new RobustMdpError(
      "invalid-policy",
      `A policy is needed, since state ${show(choosy)} has several actions. Give --policy FILE or --policy uniform, or put "policy" in the problem file.`,
    );
  }

  /** The error with the file or flag at fault, for what the library finds only after the reading. */
  blame(error: unknown): unknown {
    if (!(error instanceof RobustMdpError)) return error;
    // A batch puts the job's number in front of the error, which it keeps as the cause.
    const { code, message } = error.cause instanceof RobustMdpError ? error.cause : error;
    if (code === "invalid-option") return new RobustMdpError(code, message.replace(OPTION, asFlag));
    const { log, policy = "uniform" } = this.flags;
    if (code === "invalid-policy" && /\bstep\b/.test(message) && policy !== "uniform")
      return new RobustMdpError(code, `${nameOf(policy)}: ${message}`);
    const ofModel = code === "invalid-policy" || code === "invalid-uncertainty" || code === "empty-set";
    const path = code === "invalid-log" ? log : ofModel ? this.model : undefined;
    return new RobustMdpError(code, path === undefined ? message : `${nameOf(path)}: ${message}`);
  }

  blaming<Value>(run: () => Value): Value {
    try {
      return run();
    } catch (error) {
      throw this.blame(error);
    }
  }
}
