// Tied parameters, as a family for shared.ts.
import { stateOfPair } from "../../model/lookup.js";
import { visitTable } from "../../model/tables.js";
import type { Mdp, OutcomeKey } from "../../model/types.js";
import type { AffineSet } from "../../sets/types.js";
import { Checker } from "../../validation.js";
import { fitStructure } from "../fit.js";
import { plainColumns } from "../tally.js";
import type { Log } from "../types.js";
import { sumByRow } from "./hold-out.js";
import type { Family, Likelihood } from "./shared.js";
import { byEntry, spentByPair } from "./spending.js";
import { firstCopy, twinOf } from "./twin.js";

/** Each direction on both copies of the twin. */
function twinDirections(mdp: Mdp, { directions }: AffineSet): AffineSet["directions"] {
  const specification = { check: new Checker("invalid-uncertainty"), name: "structure", field: "weight" };
  const { length } = mdp.states;
  return directions.map((direction) => {
    const rows: (OutcomeKey & { weight: number })[] = [];
    visitTable(mdp, direction, specification, (pair, next, weight, cost) => {
      if (weight === 0) return;
      const [state, action] = [stateOfPair(mdp.layout, pair), mdp.layout.pairAction[pair]];
      rows.push({ state, action, next, weight, cost });
      rows.push({ state: state + length, action, next: next + length, weight, cost: cost && -cost });
    });
    return rows;
  });
}

export function tiedFamily(given: Mdp, log: Log, structure: AffineSet): Family {
  const { layout, counts, possible = [] } = fitStructure(given, log, "likelihood", structure);
  // Tables name outcomes by cost or by reward alike, so the structure suits the model in either sign.
  const mdp: Mdp = { ...given, objective: "cost", layout };
  const { pairStart } = layout;
  const visits = (own: Float64Array): Float64Array => sumByRow(own, pairStart);
  const under = (probability: Float64Array): Mdp => ({ ...mdp, layout: { ...layout, probability } });
  let twin: { mdp: Mdp; directions: AffineSet["directions"] } | undefined;

  const fit = (own: Float64Array): Likelihood => {
    const fitted = fitStructure(mdp, plainColumns(mdp, layout, own, "weight"), "likelihood", structure);
    const plugIn = under(fitted.estimate);
    return {
      plugIn,
      estimate: fitted.estimate,
      within(radius, paired) {
        const set = fitted.set(radius) as AffineSet;
        if (!paired) return { mdp, set };
        twin ??= { mdp: twinOf(mdp), directions: twinDirections(mdp, structure) };
        return { mdp: twin.mdp, set: { ...set, directions: twin.directions } };
      },
      worstOf({ kernel }) {
        const chances = byEntry(plugIn, firstCopy(mdp, kernel));
        return { mdp: under(chances), chances };
      },
      spent: (chances) => spentByPair(plugIn.layout, visits(own), chances),
    };
  };
  const observable = (own: Float64Array): Uint8Array => {
    const flags = Uint8Array.from(possible);
    for (const [pair, total] of visits(own).entries())
      if (total === 0) flags.fill(0, pairStart[pair], pairStart[pair + 1]);
    return flags;
  };
  return { mdp: { ...given, layout }, counts, visits, observable, fit };
}
