// Finds a table's header, its delimiter, and what each column means.
import { distance } from "fastest-levenshtein";
import Papa from "papaparse";
import { show } from "../../validation.js";
import { countLineEnds } from "../text/decode.js";
import type { TextFile } from "../text/file.js";

/** The names of each kind of column, as `nameKey` leaves them. One after the bar yields to one before it. */
const NAMES = {
  state:
    "state idstatefrom idstate stateid statefrom fromstate currentstate sourcestate startstate | states from source src origin current s st obs observation observations",
  action: "action idaction actionid | actions a at act decision control choice",
  next_state:
    "nextstate idstateto nextstateid stateto tostate statenext newstate targetstate destinationstate endstate successor successorstate stateprime sprime next | nextstates to target destination dest dst s2 sp snext nexts st1 nextobs nextobservation nextobservations",
  event: "event eventid idevent | events demand demands shock",
  probability: "probability transitionprobability initialprobability prob proba | probabilities probs p pr chance",
  cost: "cost | costs c loss penalty",
  reward: "reward | rewards r rew payoff profit revenue utility",
  lower:
    "lower lowerbound lowerprobability probabilitylower problower plower minprobability pmin | low lo lb min problow probmin",
  upper:
    "upper upperbound upperprobability probabilityupper probupper pupper maxprobability pmax | high hi ub max probhigh probmax",
  weight: "weight count | weights counts frequency freq visits n",
  step: "step timestep | t time period",
  episode: "episode episodeid idepisode | trajectory trajectoryid run runid",
  terminated: "terminated terminations | done dones terminal terminals",
  truncated: "truncated | truncations timeout timeouts",
} as const;

/** What a column means. */
export type Role = keyof typeof NAMES;

const MEANINGS = new Map<string, { readonly role: Role; readonly rank: number }>(
  Object.entries(NAMES).flatMap(([role, names]) =>
    names
      .split("|")
      .flatMap((group, rank) =>
        (group.match(/\w+/g) ?? []).map((name) => [name, { role: role as Role, rank }] as const),
      ),
  ),
);

const DELIMITERS = [",", ";", "\t", " "];
const MOST_LINES_ABOVE = 1000;

/** What a reader needs of a header. */
export interface TableKind {
  /** The columns that mark a line as the header. */
  readonly required: readonly Role[];
  /** A sentence that describes a right header. */
  readonly advice: string;
}

/** A column name without case, spaces, punctuation or a unit in brackets. */
function nameKey(name: string): string {
  return name
    .slice(0, 200)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/(?<=\S)\s*(\([^()]*\)|\[[^[\]]*\])\s*$/, "")
    .replace(/^(\s*(?:s|state))['’′]\s*$/, "$1prime")
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export class Header {
  private readonly keys: string[];

  constructor(
    private readonly file: TextFile,
    readonly names: readonly string[],
    readonly delimiter: string,
    readonly line: number,
    /** Where the next line starts in the file's text. */
    readonly end: number,
  ) {
    this.keys = names.map(nameKey);
  }

  /** Every column that could have this role, the best named first. */
  candidates(role: Role): { readonly index: number; readonly rank: number }[] {
    return this.keys
      .flatMap((key, index) => {
        const meaning = MEANINGS.get(key);
        return meaning?.role === role ? [{ index, rank: meaning.rank }] : [];
      })
      .sort((left, right) => left.rank - right.rank);
  }

  has(role: Role): boolean {
    return this.candidates(role).length > 0;
  }

  /** The one column that has any of these roles, or −1. Two with an equal claim are an error. */
  find(...roles: Role[]): number {
    const [best, second] = roles.flatMap((role) => this.candidates(role)).sort((left, right) => left.rank - right.rank);
    if (!second) return best?.index ?? -1;
    const [first, other] = [best, second].map(({ index }) => show(this.names[index].trim()));
    const both = `The columns ${first} and ${other} could both be the ${roles.join(" or ")}`;
    if (best.rank === second.rank) throw this.file.error(`${both}. Rename or remove one.`, this.line);
    this.file.warn(`${both}; ${first} was used.`, this.line);
    return best.index;
  }

  /** The cost or reward column, or −1, and which of the two it is. */
  findAmount(): { readonly column: number; readonly objective: "cost" | "reward" } {
    const column = this.find("cost", "reward");
    return { column, objective: MEANINGS.get(this.keys[column])?.role === "cost" ? "cost" : "reward" };
  }

  /** The name of an unknown column that looks like a misspelling of `role`. */
  misspelling(role: Role): string | undefined {
    const wanted = nameKey(role);
    const letters = (word: string): string => [...word].sort().join("");
    const near = (key: string): boolean =>
      distance(key, wanted) <= (wanted.length > 7 || letters(key) === letters(wanted) ? 2 : 1);
    return this.names.find((_, index) => !MEANINGS.has(this.keys[index]) && near(this.keys[index]))?.trim();
  }

  /** Warns where a column that the table may lack seems to be there under a misspelt name. */
  warnOfMisspelling(...roles: Role[]): void {
    for (const role of roles) {
      const name = this.has(role) ? undefined : this.misspelling(role);
      if (name) this.file.warn(`The column ${show(name)} is ignored. Did you mean ${show(role)}?`, this.line);
    }
  }

  /** Warns of each unknown column whose name suggests that it was meant to count. */
  warnOfIgnored(telling: RegExp, advice: string): void {
    this.keys.forEach((key, index) => {
      if (MEANINGS.has(key) || !telling.test(key)) return;
      this.file.warn(`The column ${show(this.names[index].trim())} is ignored. ${advice}`, this.line);
    });
  }

  /** The error for a header that has none of these roles. */
  lacks(roles: readonly Role[], advice: string): Error {
    const typo = roles.map((role) => this.misspelling(role)).find((name) => name !== undefined);
    const hint = typo ? ` Is ${show(typo)} a misspelling?` : "";
    return this.file.error(`The header has no ${roles.join(" or ")} column.${hint} ${advice}`, this.line);
  }
}

/** The record at `start`, read with each delimiter that splits it. */
export function readings(file: TextFile, start: number, line: number): Header[] {
  const { head } = file;
  const lineEnd = (from: number): number => head.indexOf("\n", from) + 1 || head.length;
  let text = head.slice(start, lineEnd(start));
  // A name in quotes may wrap over lines.
  for (let more = 0; more < 16 && text.split('"').length % 2 === 0; more++) {
    text = head.slice(start, lineEnd(start + text.length));
  }
  return DELIMITERS.flatMap((delimiter) => {
    const record = delimiter === " " ? text.replace(/^#\s*/, "").trimEnd() : text;
    const { data, errors } = Papa.parse<string[]>(record, { delimiter, newline: "\n", skipEmptyLines: true });
    if (errors.length > 0 || data.length !== 1 || data[0].length < 2) return [];
    // Runs of spaces would make empty cells, and a sentence is no header.
    if (delimiter === " " && (data[0].slice(1).includes("") || /[,;:\t]/.test(record))) return [];
    return [new Header(file, data[0], delimiter, line, start + text.length)];
  });
}

/** A sort can move the header down among the rows, and those above it must not pass for a title. */
function refuseRowsAbove(file: TextFile, header: Header, above: readonly Header[], kind: TableKind): void {
  const columns = kind.required.map((role) => header.candidates(role)[0].index);
  const filled = header.names.filter((name) => name.trim() !== "").length;
  const full = above.filter(
    ({ names, delimiter }) =>
      delimiter === header.delimiter &&
      delimiter !== " " &&
      names.length === header.names.length &&
      names.filter((name) => name.trim() !== "").length >= Math.max(3, filled) &&
      !names[0].startsWith("#") &&
      columns.every((column) => names[column].trim() !== ""),
  );
  // One or two full lines without a number are names of groups of columns.
  const row = full.find(({ names }) => full.length > 2 || names.some((name) => /^\s*-?[\d.,]+\s*$/.test(name)));
  if (!row) return;
  const advice = 'Move the header to the top, or start this line with "#".';
  throw file.error(
    `This looks like a row of data, but the header comes later, on line ${header.line}. ${advice}`,
    row.line,
  );
}

export function findHeader(file: TextFile, kind: TableKind): Header {
  const { head } = file;
  const score = (header: Header): number => kind.required.filter((role) => header.has(role)).length;
  const above: Header[] = [];
  let commented: Header | undefined;
  for (let start = 0, line = 1; start < head.length && line <= MOST_LINES_ABOVE; line++) {
    const end = head.indexOf("\n", start) + 1 || head.length;
    const text = head.slice(start, end).trim();
    const found = readings(file, start, line);
    // A sentence split at its spaces can hold the words "state" and "action", so such a header needs more.
    const header = found.find(
      (reading) =>
        score(reading) === kind.required.length && (reading.delimiter !== " " || fitsRowBelow(reading, head)),
    );
    // NumPy writes the header as a comment. That one counts only if no plain header comes before the data.
    if (text.startsWith("#")) commented = header ?? commented;
    else if (header) {
      refuseRowsAbove(file, header, above, kind);
      return header;
    } else if (commented && found.some(({ names }) => names.length >= (commented as Header).names.length)) break;
    above.push(...found);
    start = end;
  }
  if (commented) return commented;
  // A line that names any known column in full is a header, even if it lacks all the required ones.
  const likeness = (header: Header): number =>
    score(header) +
    (["probability", "cost", "reward"] as const).filter((role) => header.candidates(role)[0]?.rank === 0).length / 4;
  const nearest = above.reduce((best, header) => (likeness(header) > likeness(best) ? header : best), above[0]);
  const missing = nearest && likeness(nearest) > 0 ? kind.required.find((role) => !nearest.has(role)) : undefined;
  if (missing) throw nearest.lacks([missing], kind.advice);
  const first = head.trimStart().split("\n", 1)[0];
  const line = countLineEnds(head, head.indexOf(first)) + 1;
  const isPath = file.name === undefined && /^[^\n,;]+\.(csv|tsv|txt|json|gz)$/i.test(head);
  const advice = isPath ? "Pass the file's contents, not its name." : kind.advice;
  throw file.error(`There is no header: the file starts with ${show(first)}. ${advice}`, line);
}

/** Whether the line below is data with as many words as the header, or one more for R's row names. */
function fitsRowBelow(header: Header, head: string): boolean {
  const below = head.slice(header.end).trimStart().split("\n", 1)[0];
  const [cells = []] = Papa.parse<string[]>(below.trimEnd(), { delimiter: " " }).data;
  const extra = cells.length - header.names.length;
  return (extra === 0 || extra === 1) && !cells.some((cell) => MEANINGS.get(nameKey(cell))?.role === "state");
}
