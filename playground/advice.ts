// The library's messages advise flags of the command. Here they name the page's controls instead.

const PICKER = "under “Columns”";

/** What a message may ask for: the picker, one of two further files, or a property or ranges. */
const NEEDS = {
  picker: /--(columns|sheet|dates|decimal|encoding)\b|--costs,? or --rewards|as --(costs|rewards),/,
  amounts: /--rewards FILE/,
  events: /--events FILE|needs? (their law|events)|events is missing/,
  question: /--(property|region|goal)\b|\b[Pp]roperty\b|\bregion\b/,
};

export const asksFor = (need: keyof typeof NEEDS, message = ""): boolean => NEEDS[need].test(message);

/** `state=a+b` as "a+b as the state". */
function describeColumns(choice: string): string {
  const [role, names] = choice.replace(/^"|"$/g, "").split(/=(.*)/s);
  const noun = role.replace("_", " ");
  if (names === "FIRST..LAST") return `the columns of the ${noun}`;
  return /^NAME\b/.test(names) ? `the ${noun}` : `“${names || "none"}” as the ${noun}`;
}

const CHOICE = String.raw`--columns ("(?:[^"\\]|\\.)*"|[\w=+,.]*[\w=])`;

const REWORDINGS: readonly (readonly [RegExp, (...match: string[]) => string])[] = [
  [
    /(which is which|say so|their column) with --columns(?: \w+=NAME(?:,\w+=NAME)*)?/g,
    (_, lead) => `${lead} ${PICKER}`,
  ],
  [new RegExp(`give ${CHOICE}`, "g"), (_, choice) => `choose ${describeColumns(choice)} ${PICKER}`],
  [new RegExp(`,? as in ${CHOICE}`, "g"), () => ` ${PICKER}`],
  [new RegExp(`(?::| with) ${CHOICE}`, "g"), () => ` ${PICKER}`],
  [/--columns (gives|names)/g, (_, verb) => `Your choice ${verb}`],
  [/(Say which|Name the decimal mark): --[^.]*/g, (_, lead) => `${lead} ${PICKER}`],
  [/(?:use|Give|with) --(dates|decimal|encoding|sheet)(?: NAME| comma)?/g, (all, name) => rewordSetting(all, name)],
  [/\(--encoding\)/g, () => PICKER],
  [/--(dates|sheet) (says|is given)/g, (_, name, verb) => `“${SETTINGS[name]}” ${verb}`],
  [
    /([Gg])ive (it|them) as --costs FILE or --rewards FILE/g,
    (_, first, what) => `${first === "G" ? "D" : "d"}rop ${what} on the box for costs or rewards`,
  ],
  [/Give it as --events FILE/g, () => "Drop it on the box for events"],
  [/With --scope pair/g, () => "On the command line, with --scope pair,"],
  [/With --horizon/g, () => "With a horizon, which the command line can give,"],
  [/With --events/g, () => "With events"],
  [
    /(?:Pass|give) (a log or a table of counts|that) as --log/g,
    (all, what) => `${all[0] === "P" ? "D" : "d"}rop ${what} on the box for a log`,
  ],
  [/(?:[Gg]ive (?:the file|it) )?as --costs,? or --rewards/g, () => `say which ${PICKER}`],
  [/takes no --(\w+)/g, (_, amounts) => `takes no file of ${amounts}`],
  [/--(?:property|region) '([^']*)'/g, (_, text) => text],
  [/as in --goal (\d+)/g, (_, state) => `as in x=${state}`],
  [/with --goal or a property/g, () => "with a property"],
  [/--json gives the value of each state, and --initial another start/g, () => "“Start” offers another"],
  [/a model or support "nominal"/g, () => "a model, or clearing “Unseen moves may occur”,"],
];

const SETTINGS: Readonly<Record<string, string>> = {
  dates: "Dates",
  decimal: "Decimal mark",
  encoding: "Encoding",
  sheet: "Sheet",
};

function rewordSetting(advice: string, name: string): string {
  const verb = advice.startsWith("with") ? "as the" : advice.startsWith("G") ? "Set" : "set";
  return `${verb} “${SETTINGS[name]}” ${PICKER}`;
}

export function forPage(message: string): string {
  return REWORDINGS.reduce((text, [pattern, reword]) => text.replace(pattern, reword), message);
}
