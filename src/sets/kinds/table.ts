// Every kind of set that is plain data. The types, the schema, the command, the report and the playground read this.
import type { DivergenceName } from "../../wasm/row-set.js";
import { affine } from "./affine.js";
import { burg } from "./burg.js";
import { interval } from "./interval.js";
import type { Kind } from "./kind.js";
import { kl } from "./kl.js";
import { l1 } from "./l1.js";
import { l2 } from "./l2.js";
import { likelihood } from "./likelihood.js";
import { linf } from "./linf.js";
import { scenarios } from "./scenarios.js";

export const KINDS = {
  l1,
  l2,
  linf,
  kl,
  burg,
  interval,
  affine,
  likelihood,
  scenarios,
} satisfies Record<string, Kind> & Record<DivergenceName, Kind>;

export type KindName = keyof typeof KINDS;

/** The names of the kinds that have these traits. */
export type KindsWith<Traits> = { [Name in KindName]: (typeof KINDS)[Name] extends Traits ? Name : never }[KindName];

export const KIND_NAMES = Object.keys(KINDS) as KindName[];

/** Whether a radius is all that the kind needs. */
export function hasRadius(name: KindName): boolean {
  return !("needs" in KINDS[name]);
}

/** Whether, in a model with events, the set lies on their law. */
export function liesOnLaw({ kind }: { readonly kind?: string }): boolean {
  return kind === "likelihood" || (Object.hasOwn(KINDS, kind ?? "") && hasRadius(kind as KindName));
}

/** Whether a set is a ball of one of the distances. */
export function isBall<Given extends { readonly kind?: string }>(
  set: Given,
): set is Extract<Given, { readonly kind: KindsWith<{ family: "ball" }> }> {
  return KINDS[set.kind as KindName]?.family === "ball";
}
