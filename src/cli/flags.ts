// The flags: how each is parsed, and what the commands receive.
import { Option } from "commander";
import type { ColumnChoices, LogOptions, QuestionOptions } from "../formats/index.js";
import { DATE_ORDERS } from "../formats/log/dates.js";
import { COLUMN_KEYS } from "../formats/table/choices.js";
import type { ConfidenceOptions } from "../learn/types.js";
import { hasRadius, KIND_NAMES } from "../sets/kinds/table.js";
import type { PlainUncertainty, Scope, Support } from "../sets/types.js";
import { CRITIC_METHODS, METHODS } from "../solvers/methods.js";
import type { CriticMethod, Method, MethodParameters, Nature } from "../solvers/types.js";
import { Checker, show } from "../validation.js";

export const check = new Checker("invalid-option");

/** The kinds that flags alone can describe, as "a, b or c". */
export const BALL_NAMES: string = KIND_NAMES.filter(hasRadius)
  .join(", ")
  .replace(/, (?=[^,]*$)/, " or ");

/** The flags about input files, which every command has. */
export interface InputFlags
  extends Pick<LogOptions, "decimal" | "encoding" | "columns" | "sheet" | "dates">,
    QuestionOptions {
  readonly costs?: string;
  readonly rewards?: string;
  readonly region?: string;
  readonly scope?: Scope;
  readonly cvar?: number;
  readonly deterministic?: boolean;
  readonly terminalCosts?: string;
  readonly terminalRewards?: string;
  readonly discount?: number;
  readonly initial?: string;
  readonly events?: string;
  readonly policy?: string;
  readonly log?: string;
}

type CriticFlags = { readonly [Key in keyof MethodParameters as `critic${Capitalize<Key>}`]?: MethodParameters[Key] };

/** The flags of `evaluate` and `solve`. */
export interface AnswerFlags extends InputFlags, MethodParameters, CriticFlags {
  readonly set?: PlainUncertainty["kind"] | "none";
  readonly radius?: readonly number[];
  readonly nature?: Nature;
  readonly support?: Support;
  readonly confidence?: readonly number[];
  readonly shape?: ConfidenceOptions["shape"];
  readonly method?: Method;
  readonly tolerance?: number;
  readonly timeLimit?: number;
  readonly seed?: number;
  readonly critic?: CriticMethod;
  readonly workers?: number;
  readonly out?: string;
  readonly report?: string;
  readonly json?: boolean;
  readonly kernel?: boolean;
}

/** The flags of `simulate`. */
export interface SimulateFlags extends InputFlags {
  readonly steps?: number;
  readonly episodeLength?: number;
  readonly seed?: number;
  readonly out?: string;
}

type Parse = (text: string, flag: string) => unknown;

export function number(text: string, flag: string): number {
  const plain = text.trim().replaceAll("\u2212", "-");
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain)) return check.number(Number(plain), flag);
  const hint = /^\d+,\d+$/.test(plain) ? " Use a decimal point." : "";
  throw check.error(`${flag} must be a number, but it is ${show(text)}.${hint}`);
}

function discount(text: string, flag: string): number {
  return check.number(number(text, flag), flag, 0, 1);
}

/** A number, or a percentage. */
function share(text: string, flag: string): number {
  return text.trim().endsWith("%") ? Number(`${number(text.trim().slice(0, -1), flag)}e-2`) : number(text, flag);
}

export function level(text: string, flag: string): number {
  const value = share(text, flag);
  if (value > 0 && value < 1) return value;
  throw check.error(`${flag} must lie between 0 and 1, such as 0.95 or 95%, but it is ${show(text)}.`);
}

export function path(text: string, flag: string): string {
  if (text === "" || /^-(-|[Vh]$)/.test(text)) throw check.error(`${flag} needs a value, but got ${show(text)}.`);
  return text;
}

/** `state=stock+season,episode=visitor`. A comma with no role after it is part of a name. */
function columns(text: string, flag: string): ColumnChoices {
  const choices: Record<string, string> = {};
  for (const entry of text.split(/,(?=[^,=]*=)/)) {
    const [, given, names] = /^([^=]*)=(.*)$/s.exec(entry) ?? [];
    if (given === undefined)
      throw check.error(`${flag} takes ROLE=NAME, as in state=page,episode=visitor, but it is ${show(text)}.`);
    const word = given.trim().toLowerCase().replace(/[-\s]/g, "_");
    const role = check.choice(ROLE_ALIASES.get(word) ?? word, `A role in ${flag}`, COLUMN_KEYS);
    if (role in choices) throw check.error(`${flag} gives the ${role} twice. Join columns with +, as in ${role}=a+b.`);
    choices[role] = names.trim();
  }
  return choices;
}

const ROLE_ALIASES = new Map(
  Object.entries({
    next: "next_state",
    id: "episode",
    unit: "episode",
    time: "step",
    date: "step",
    count: "weight",
    done: "terminated",
  }),
);

const positive: Parse = (text, flag) => check.positive(number(text, flag), flag);
const atLeastZero: Parse = (text, flag) => check.number(number(text, flag), flag, 0);
export const whole =
  (minimum: number): Parse =>
  (text, flag) =>
    check.integer(number(text, flag), flag, minimum);
export const choice =
  (words: readonly string[]): Parse =>
  (text, flag) =>
    check.choice(text, flag, words);

function listOf(parse: Parse): Parse {
  return (text, flag) => {
    // A comma separates the items, but 0,05 can only be a decimal.
    if (/,0\d/.test(text))
      throw check.error(`${flag} takes decimal points, and commas between values, but it is ${show(text)}.`);
    return text.split(",").map((item) => parse(item, flag));
  };
}

/** A flag with a value. Given twice, one of the two would be ignored. */
export function flag(syntax: string, parse: Parse, description: string): Option {
  const [name] = syntax.split(" ");
  return new Option(syntax, description).argParser((text: string, earlier: unknown) => {
    if (earlier !== undefined) throw check.error(`${name} is given twice.`);
    return parse(text, name);
  });
}

const PARAMETERS: ReadonlyArray<readonly [syntax: string, parse: Parse, description: string]> = [
  ["max-iterations <count>", whole(1), "steps of langevin and actor-critic; a limit for the others"],
  ["step-size <number>", positive, "for langevin, projected-gradient and actor-critic"],
  ["inverse-temperature <number>", positive, "for langevin"],
  ["step-rule <rule>", choice(["line-search", "theorem"]), "for frank-wolfe: line-search (default) or theorem"],
  ["stationarity <number>", atLeastZero, "the gap or gain at which frank-wolfe or projected-gradient ends"],
];

/** Flags under the headings that `--help` gives them. */
export type FlagGroups = Readonly<Record<string, readonly Option[]>>;

function inputFlags(withPolicy: boolean, discountHelp: string): Option[] {
  return [
    ...(withPolicy ? [flag("--policy <file>", path, 'the policy: a file, or "uniform"')] : []),
    flag("--discount <number>", discount, discountHelp),
    flag("--events <file>", path, "for a model with an event column: their counts, probabilities or observations"),
    flag("--region <ranges>", path, "the box of a parametric model: '0.7<=p<=0.9,0.4<=*<=0.6'"),
    flag("--initial <file>", path, "the distribution of the first state (default: uniform)"),
    flag("--costs <file>", path, "by state, pair or transition, for a model or log that has none"),
    flag("--rewards <file>", path, "the same, to be maximised"),
    flag("--columns <roles>", columns, "which columns play which role: state=stock+season,episode=visitor,step=time"),
    flag("--sheet <name>", path, "the sheet of a workbook; FILE#SHEET names one for that file alone"),
    flag(
      "--dates <order>",
      choice(DATE_ORDERS),
      "day-first, month-first or year-first, where a log's 01/02/03 is ambiguous",
    ),
    flag("--decimal <mark>", choice(["point", "comma"]), "point or comma, where a table's 1,234 is ambiguous"),
    flag("--encoding <name>", path, "for files that are not UTF-8, UTF-16 or Windows-1252"),
  ];
}

const seedFlag = (): Option => flag("--seed <integer>", whole(0), "the same seed gives the same output (default: 0)");

export function answerFlags(withPolicy: boolean): FlagGroups {
  return {
    "Input:": inputFlags(withPolicy, "from 0 to 1; a table needs it, or a goal or a horizon"),
    "Uncertainty:": [
      flag("--set <kind>", choice([...KIND_NAMES, "none"]), `${BALL_NAMES}; none sets aside the file's set`),
      flag("--radius <list>", listOf(atLeastZero), "a radius, or several for a curve: 0,0.1,0.2"),
      flag(
        "--scope <scope>",
        choice(["pair", "state", "model"]),
        "what shares one radius: pair (default for a ball), state or model (default otherwise)",
      ),
      flag(
        "--support <support>",
        choice(["nominal", "full"]),
        "nominal (default) keeps impossible transitions so; full may open them",
      ),
      flag(
        "--cvar <level>",
        (text, name) => check.number(share(text, name), name, 0, 1),
        "for scenarios, the mean of the worst 1 - level: 0 is the mean, and 1 (default) the worst case",
      ),
    ],
    "Learning from a log:": [
      flag("--log <file>", path, "observed transitions, from which to build a confidence set"),
      flag(
        "--confidence <list>",
        listOf(level),
        "its level, or that of --events (default: 0.95); several give a curve",
      ),
      flag("--shape <shape>", choice(["likelihood", "ellipsoid"]), "likelihood (default) or ellipsoid"),
    ],
    "Search:": [
      ...(withPolicy ? [] : [new Option("--deterministic", "only policies that do not randomise count")]),
      flag("--method <name>", choice(METHODS), `auto (default), ${METHODS.slice(1).join(", ")}`),
      flag("--tolerance <number>", atLeastZero, "the relative gap that counts as optimal (default: 1e-6)"),
      flag("--time-limit <seconds>", positive, "for each run, in place of the default budget of work"),
      seedFlag(),
      flag("--workers <count>", whole(1), "threads for a curve (default: one per core)"),
    ],
    "Parameters of the methods:": [
      ...PARAMETERS.map(([syntax, parse, description]) => flag(`--${syntax}`, parse, description)),
      ...(withPolicy ? [] : criticFlags()),
    ],
    "Output:": [
      flag("--out <file>", path, "write the policy as CSV"),
      flag("--report <file>", path, "write a self-contained HTML report"),
      new Option("--json", "print the result as JSON"),
      new Option("--kernel", "add the worst kernel to the JSON"),
    ],
  };
}

function criticFlags(): Option[] {
  return [
    flag("--critic <name>", choice(CRITIC_METHODS), `for actor-critic: ${CRITIC_METHODS.join(", ")}`),
    ...PARAMETERS.map(([syntax, parse]) => flag(`--critic-${syntax}`, parse, `the critic's --${syntax.split(" ")[0]}`)),
  ];
}

export const DEFAULT_STEPS = 1000;

export function simulateFlags(): FlagGroups {
  return {
    "Input:": inputFlags(true, "not needed: a log does not depend on it"),
    "Log:": [
      flag("--steps <count>", whole(1), `the number of transitions (default: ${DEFAULT_STEPS})`),
      flag("--episode-length <count>", whole(1), "start afresh after this many (default: the model's horizon, if any)"),
      seedFlag(),
      flag("--out <file>", path, "write the log there, not to standard output"),
    ],
  };
}
