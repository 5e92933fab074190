// The files that lie beside a .tra file, and what each is by its name.
import type { SectionKind } from "./prism.js";

/** What the end of a companion's name says. */
export interface CompanionRole {
  readonly kind: Exclude<SectionKind, "tra">;
  /** PRISM numbers several reward structures, as in m2.srew. */
  readonly position?: number;
  /** Present for Storm's rewards: "time" in m.time.state.rew, and empty in m.state.rew. */
  readonly stormName?: string;
}

const MODEL = /\.tra(\.gz)?$/i;
const ENDING = /^(?:\.(lab|sta)|(\d*)\.(srew|trew)|(?:\.([^.]+))?\.(state|trans)\.rew)(?:\.gz)?$/i;

const baseName = (path: string): string => path.replace(/^.*[/\\]/s, "");

/** The role of the file `name` beside the file `model`, if it has one. */
export function companionRole(model: string, name: string): CompanionRole | undefined {
  const [stem, other] = [baseName(model).replace(MODEL, ""), baseName(name)];
  const [found, plain, number, prism, stormName = "", storm] =
    (other.startsWith(stem) && ENDING.exec(other.slice(stem.length))) || [];
  if (!found) return undefined;
  if (storm) return { kind: storm.toLowerCase() === "state" ? "srew" : "trew", stormName };
  return {
    kind: (plain ?? prism).toLowerCase() as CompanionRole["kind"],
    position: number ? Number(number) : undefined,
  };
}

/** Those of `names` that belong to the .tra file `model`: its labels, its states and its rewards. */
export function findCompanions(model: string, names: readonly string[]): string[] {
  if (!MODEL.test(model)) return [];
  const stemLength = (name: string): number => baseName(name).replace(MODEL, "").length;
  // m2.srew belongs to m2.tra, if there is one.
  const rivals = names.filter((name) => MODEL.test(name) && stemLength(name) > stemLength(model));
  const own = names.filter((name) => companionRole(model, name) && !rivals.some((rival) => companionRole(rival, name)));
  // Of a file and its gzipped twin, the one that is stored as the model is.
  const zipped = /\.gz$/i.test(model);
  const twin = (name: string): string => (zipped ? `${name}.gz` : name.replace(/\.gz$/i, ""));
  return own.filter((name) => twin(name) === name || !own.includes(twin(name))).sort();
}
