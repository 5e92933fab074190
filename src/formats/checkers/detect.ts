// Tells a model checker's file by its start, since standard input has no name.
import type { TextFile } from "../text/file.js";

export type Dialect = "drn" | "prism" | "storm" | "bmdp";

/** Enough for a header and the rows after it. */
const SAMPLE = 1 << 14;

/** Where a tar archive has its mark. */
const TAR_MARK = 257;

/** Refuses the model checkers' other files. */
function refuseOthers(file: TextFile): void {
  if (file.head.startsWith("ustar", TAR_MARK)) {
    throw file.error("The file is a tar archive, as a UMB model is. Unpack it, or export the model as .drn or .tra.");
  }
  if (/\.(prism|[pns]m|jani)(\.gz)?$/i.test(file.name ?? "")) {
    const commands = "prism MODEL -exportmodel m.all, or storm --prism MODEL --exportbuild m.drn";
    throw file.error(`The file is in a modelling language, which is not read. Export its states first: ${commands}.`);
  }
}

export function detectDialect(file: TextFile): Dialect | undefined {
  refuseOthers(file);
  const { head, name = "" } = file;
  const ending = /\.(tra|pexp|drn|lab|sta|[st]rew)(\.gz)?$/i.exec(name)?.[1].toLowerCase();
  const lines = head
    .slice(0, SAMPLE)
    .split("\n")
    .map((line) => line.trim());
  const [first = "", second = "", ...rest] = lines.filter((line) => line !== "" && !/^(#|\/\/)/.test(line));
  if (ending === "drn" || /^@(type|value_type|parameters|nr_states)\b/.test(first)) return "drn";
  if (/^(dtmc|ctmc|mdp|ctmdp|ma|pomdp)$/i.test(first) && (ending || /^\d+\s/.test(second))) return "storm";
  if (ending || lines.some((line) => /^# Transitions \(\w+\)$/.test(line))) return "prism";
  if (!/^\d+(\s+\d+)*$/.test(first)) return undefined;
  // A row has a field or two more than PRISM's line of counts, where a matrix has as many.
  const [counts, fields] = [first, second].map((line) => line.split(/\s+/).length);
  const isRow = /^(\d+|-)\s+(\d+|-)\s/.test(second) && (fields === counts + 1 || fields === counts + 2);
  if (counts >= 2 && counts <= 4 && isRow) return "prism";
  const isIntervalRow = (line: string): boolean => /^(\d+\s+){3}[\d.e+-]+\s+[\d.e+-]+$/i.test(line);
  return counts !== 5 && [second, ...rest].some(isIntervalRow) ? "bmdp" : undefined;
}
