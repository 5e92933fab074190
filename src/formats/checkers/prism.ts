// PRISM's explicit files. A .tra, .lab, .sta, .srew or .trew file holds one section, and a .pexp file several.

import { code } from "../text/ascii.js";
import type { TextFile } from "../text/file.js";
import { checkCount, type ExplicitModel, isChainType, otherType } from "./explicit-model.js";
import { labelSection, rewardSection, type Section, transitionSection, variableSection } from "./prism-sections.js";
import { Scanner } from "./scanner.js";

export type SectionKind = "tra" | "lab" | "sta" | "srew" | "trew";

const HASH = code("#");
const HEADINGS: ReadonlyArray<readonly [RegExp, SectionKind]> = [
  [/^#\s*Transitions\s*(\(.*\))?$/, "tra"],
  [/^#\s*Labels$/, "lab"],
  [/^#\s*States$/, "sta"],
  [/^#\s*State rewards$/, "srew"],
  [/^#\s*Transition rewards$/, "trew"],
];

/** What a file's name says of it, and what the question needs of it. */
export interface PrismFile {
  /** The section that the file starts with, unless a heading says otherwise. */
  readonly kind: SectionKind;
  /** The number of its reward structure, as in m2.srew. */
  readonly position?: number;
  readonly skipped: readonly SectionKind[];
}

export async function readPrism(model: ExplicitModel, file: TextFile, about: PrismFile): Promise<void> {
  const scanner = new Scanner(file);
  const counts = { tra: 0, lab: 0, sta: 0, srew: 0, trew: 0 };
  let { kind } = about;
  let chain: boolean | undefined;
  let rewardName = "";
  let section: Section | undefined;

  const open = (): Section => {
    const count = ++counts[kind];
    if (kind === "tra" && model.states > 0) throw scanner.error("The model's transitions were given already.");
    if (kind === "tra") return transitionSection(model, scanner, chain);
    if (model.states === 0)
      throw scanner.error("This is not a model's transitions. Give the .tra file, and the files beside it are found.");
    if (about.skipped.includes(kind)) {
      const skip = (): void => {
        scanner.at = scanner.find();
      };
      skip();
      return { read: skip };
    }
    if (kind === "lab") return labelSection(model, scanner);
    if (kind === "sta") return variableSection(model, scanner);
    const part = model.addRewards(file, rewardName, about.position ?? count);
    rewardName = "";
    return rewardSection(model, scanner, part, kind === "trew");
  };
  const close = (): void => {
    for (const [what, declared, found] of section?.counts?.() ?? [])
      checkCount(file, section?.line ?? 1, what, declared, found);
    section = undefined;
  };
  const readComment = (text: string): void => {
    const [structure, name = ""] = /^#\s*Reward structure:?\s*(?:"(.*)")?$/.exec(text) ?? [];
    const heading = HEADINGS.find(([pattern]) => pattern.test(text));
    if (/^#\s*Observations$/.test(text)) throw otherType(scanner, "POMDP");
    if (structure) rewardName = name;
    if (!heading) return;
    close();
    kind = heading[1];
    const type = /\((.*)\)/.exec(text)?.[1];
    if (type !== undefined) chain = isChainType(scanner, type);
  };

  await scanner.forEachLine(() => {
    if (scanner.next === HASH) readComment(scanner.rest());
    else if (section) section.read();
    else section = open();
  });
  close();
}
