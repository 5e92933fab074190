// Reads a model checker's file, and those beside it that the question needs.
import { Checker, show } from "../../validation.js";
import { TextFile } from "../text/file.js";
import type { Companion } from "../types.js";
import { readBmdp } from "./bmdp.js";
import { companionRole } from "./companions.js";
import type { Dialect } from "./detect.js";
import { readDrn } from "./drn.js";
import { ExplicitModel } from "./explicit-model.js";
import { readPrism, type SectionKind } from "./prism.js";
import { readStormLabels, readStormRewards, readStormTransitions } from "./storm.js";

const check = new Checker("invalid-option");

async function readCompanion(
  model: ExplicitModel,
  companion: Companion,
  skipped: readonly SectionKind[],
): Promise<void> {
  const { name, source } = check.record(companion, "A companion", ["name", "source"]) as unknown as Companion;
  const role = typeof name === "string" ? companionRole(model.file.name ?? "", name) : undefined;
  if (!role)
    throw check.error(
      `The name ${show(name)} is not that of a companion of ${show(model.file.name)}, as m.lab is of m.tra.`,
    );
  const { kind, position, stormName } = role;
  if (skipped.includes(kind)) return;
  const { encoding, onWarning } = model.file.options;
  await TextFile.read(source, { name, encoding, onWarning }, [], (file) => {
    if (kind === "lab" && /^\s*#DECLARATION/.test(file.head)) return readStormLabels(model, file);
    if (stormName === undefined) return readPrism(model, file, { kind, position, skipped });
    const known = model.rewards.find((structure) => structure.name === stormName);
    const part = model.addRewards(file, stormName, known?.position ?? model.rewards.length + 1);
    return readStormRewards(model, part, kind === "trew");
  });
}

export async function readExplicitModel(
  file: TextFile,
  dialect: Dialect,
  companions: readonly Companion[],
  skipped: readonly SectionKind[],
): Promise<ExplicitModel> {
  const model = new ExplicitModel(file);
  if (dialect === "drn") await readDrn(model);
  else if (dialect === "bmdp") await readBmdp(model);
  else if (dialect === "storm") await readStormTransitions(model);
  else {
    const ending = /\.(lab|sta|srew|trew)(\.gz)?$/i.exec(file.name ?? "")?.[1].toLowerCase();
    await readPrism(model, file, { kind: (ending ?? "tra") as SectionKind, skipped });
  }
  if (model.rows.count === 0) throw file.error("The model has no transitions.", undefined, "invalid-model");
  check.list(companions, "companions");
  for (const companion of companions) await readCompanion(model, companion, skipped);
  return model;
}
