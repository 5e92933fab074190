// The sets that the flags and the file ask for between them.
import type { ConfidenceOptions } from "../learn/types.js";
import type { Events } from "../model/types.js";
import { hasRadius, KINDS, type KindName } from "../sets/kinds/table.js";
import type { Ball, PlainUncertainty } from "../sets/types.js";
import { type AnswerFlags, BALL_NAMES, check } from "./flags.js";

type Warn = (message: string) => void;

export const LOG_WITH_EVENTS =
  "--log does not go with a model that has events. Give the observed events as --events FILE.";

const CVAR_WITHOUT_LIST =
  "--cvar is for a list of scenarios, such as a table with a scenario column, with no other set in its place.";

/** What a kind's weights belong to, if it takes any. */
function weightsOf(name: KindName): string | undefined {
  const kind = KINDS[name];
  return "weights" in kind ? kind.weights : undefined;
}

/** Refuses flags that the others would leave without effect. It needs no file, so it runs first. */
export function checkSetFlags({ log, events, set, radius, shape, cvar }: AnswerFlags): void {
  if (cvar !== undefined && log !== undefined) throw check.error(CVAR_WITHOUT_LIST);
  if (log === undefined) {
    if (shape) throw check.error("--shape describes the confidence set of a log. Add --log FILE.");
  } else if (events !== undefined) throw check.error(LOG_WITH_EVENTS);
  else if (radius) throw check.error("--radius does not go with --log, whose set takes its size from --confidence.");
  else if (set !== undefined && set !== "none" && set !== "affine") {
    throw check.error(`--set ${set} does not go with --log, which builds a set of its own. --shape chooses its form.`);
  }
}

/** The file's set with its kind changed by `--set`. A ball keeps whatever the new kind can use. */
function ofKind(
  inFile: PlainUncertainty | undefined,
  kind: AnswerFlags["set"],
  warn: Warn,
): Partial<PlainUncertainty> | undefined {
  if (kind === undefined || kind === inFile?.kind) return inFile;
  if (kind === "none") return undefined;
  const wanted = KINDS[kind];
  if ("needs" in wanted) throw check.error(`--set ${kind} needs ${wanted.needs}.`);
  if (!inFile || !hasRadius(inFile.kind)) return { kind };
  const { weights, ...ball } = inFile as Ball & { weights?: unknown };
  if (weightsOf(inFile.kind) === weightsOf(kind)) return { ...inFile, kind } as PlainUncertainty;
  if (weights !== undefined) warn(`The file's weights suit its ${inFile.kind} set, so --set ${kind} leaves them out.`);
  return { ...ball, kind } as PlainUncertainty;
}

/** One set for each radius, or just one; `undefined` stands for no uncertainty. */
export function chooseSets(
  inFile: PlainUncertainty | undefined,
  flags: AnswerFlags,
  warn: Warn,
): (PlainUncertainty | undefined)[] {
  const { radius, scope, support, confidence, cvar } = flags;
  if (confidence) throw check.error("--confidence describes the confidence set of a log. Add --log FILE.");
  const base = ofKind(inFile, flags.set, warn);
  if (cvar !== undefined && base?.kind !== "scenarios") throw check.error(CVAR_WITHOUT_LIST);
  if (base?.kind === "scenarios" && (radius || support)) {
    const stray = radius ? "--radius" : "--support";
    throw check.error(`${stray} does not apply to a list of scenarios. For a ball around their mean, add --set.`);
  }
  if (!base) {
    const stray = radius ? "--radius" : scope ? "--scope" : support && "--support";
    if (stray) throw check.error(`${stray} needs an uncertainty set. Choose one with --set: ${BALL_NAMES}.`);
    return [undefined];
  }
  const isBall = base.kind !== undefined && hasRadius(base.kind);
  if (radius && !isBall)
    throw check.error(`--radius does not apply to an ${base.kind} set. For a ball in its place, add --set.`);
  if (support && base.kind === "affine") {
    throw check.error("--support does not apply to an affine set, whose directions say which transitions may open.");
  }
  if (isBall && !radius && !("radius" in base)) throw check.error(`The ${base.kind} set needs a radius. Add --radius.`);
  const set = { ...base, ...(scope && { scope }), ...(support && { support }), ...(cvar !== undefined && { cvar }) };
  return (radius ? radius.map((each) => ({ ...set, radius: each })) : [set]) as PlainUncertainty[];
}

/** The same for a model with events. Where they were counted, the likelihood set is the default. */
export function chooseEventSets(
  { counts }: Events,
  inFile: PlainUncertainty | undefined,
  flags: AnswerFlags,
  warn: Warn,
): (PlainUncertainty | undefined)[] {
  const { set, radius, confidence, scope, support } = flags;
  if (support === "full")
    throw check.error("--support does not apply to a model with events, which say what can happen.");
  const kind = set ?? inFile?.kind ?? (counts || confidence ? "likelihood" : "none");
  if (kind !== "likelihood") {
    if (confidence) throw check.error(`--confidence sizes the likelihood set, so it does not go with the set ${kind}.`);
    return chooseSets(inFile, flags, warn);
  }
  if (flags.cvar !== undefined) throw check.error(CVAR_WITHOUT_LIST);
  if (!counts) {
    const advice = `Give counts or observations in --events, or choose a ball with --set (${BALL_NAMES}) and --radius.`;
    throw check.error(
      `Probabilities do not say how much data lie behind them, so they give no confidence set. ${advice}`,
    );
  }
  const base = inFile?.kind === kind ? inFile : undefined;
  if (radius && confidence) throw check.error("--radius and --confidence both size the set. Give one of them.");
  if (radius && !set && !base)
    throw check.error(`--radius needs a kind of ball. Choose one with --set: ${BALL_NAMES}.`);
  const sizes = radius?.map((each) => ({ radius: each })) ?? confidence?.map((level) => ({ level }));
  return (sizes ?? [base]).map((size) => ({ ...size, kind, scope: scope ?? base?.scope }));
}

/** Whether `--set none` asks to take a log's frequencies as exact. Where the file has a set, it only sets that aside. */
export function isPlugIn(inFile: PlainUncertainty | undefined, flags: AnswerFlags, warn: Warn): boolean {
  const { set, confidence, shape, scope } = flags;
  if (set !== "none") return false;
  const sizing = confidence ? "--confidence" : shape ? "--shape" : scope && "--scope";
  if (inFile) warn(`--set none sets aside the file's ${inFile.kind} set. The confidence set of --log stays.`);
  else if (sizing) warn(`${sizing} asks for the confidence set of --log, so --set none has no effect.`);
  else
    warn(
      '--set none takes the frequencies in the log as exact, so the value is no guarantee. "robust-mdp learn" gives one.',
    );
  return !inFile && !sizing;
}

/** The options of `confidenceSet`, once for each level. */
export function chooseConfidence(
  inFile: PlainUncertainty | undefined,
  flags: AnswerFlags,
  warn: Warn,
): ConfidenceOptions[] {
  const { shape, support } = flags;
  const base = ofKind(inFile, flags.set, warn) as PlainUncertainty | undefined;
  const structure = base?.kind === "affine" ? base : undefined;
  if (base && !structure) warn(`The confidence set of --log takes the place of the file's ${base.kind} set.`);
  if (structure && support) {
    throw check.error("--support does not apply to the file's affine structure. Add --set none to do without it.");
  }
  return (flags.confidence ?? [undefined]).map((level) => ({ level, shape, structure, support }));
}
