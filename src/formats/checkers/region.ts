// The box of a parametric model, as Storm writes it: 0.7<=p<=0.9,0.4<=*<=0.6
import { nameSome } from "../../model/lookup.js";
import { Checker, show, suggest } from "../../validation.js";
import { NUMBER } from "./tokens.js";

const check = new Checker("invalid-option");
const BOUND = `([+-]?${NUMBER.source}(?:/${NUMBER.source})?)`;
const NAME = "([\\p{L}_][\\p{L}\\d_]*|\\*)";
const RANGE = new RegExp(`^${BOUND}(?:<=?|≤)${NAME}(?:<=?|≤)${BOUND}$`, "iu");
const POINT = new RegExp(`^${NAME}=${BOUND}$`, "iu");
const OTHERS = "*";

export type Range = readonly [lower: number, upper: number];

function toNumber(text: string): number {
  const [numerator, denominator = 1] = text.split("/").map(Number);
  return numerator / denominator;
}

/** The ranges by name. A strict bound is read as the closed one, which has the same worst case. */
export function parseRegion(text: unknown): Map<string, Range> {
  if (typeof text !== "string") throw check.error(`The region must be text, but it is ${show(text)}.`);
  const ranges = new Map<string, Range>();
  for (const item of text.replace(/[;,]\s*$/, "").split(",")) {
    const tight = item.trim().replace(/\s*([<=≤/])\s*/g, "$1");
    const [, fixed, value] = POINT.exec(tight) ?? [];
    const [, least = value, name = fixed, most = value] = RANGE.exec(tight) ?? [];
    const [lower, upper] = name ? [least, most].map(toNumber) : [];
    if (!Number.isFinite(upper - lower)) {
      throw check.error(
        `The region has ${show(item.trim())}, where a range such as 0.4<=p<=0.6 or a value such as p=0.5 should come.`,
      );
    }
    if (lower > upper) throw check.error(`The region is empty: it has ${show(item.trim())}.`);
    if (ranges.has(name)) throw check.error(`The region names ${show(name)} twice.`);
    ranges.set(name, [lower, upper]);
  }
  return ranges;
}

/** The range of each parameter that is `used`, by its index. */
export function rangesOf(
  text: string | undefined,
  parameters: readonly string[],
  used: readonly number[],
): Map<number, Range> {
  const ranges = text === undefined ? new Map<string, Range>() : parseRegion(text);
  const known = new Set([...parameters, OTHERS]);
  for (const name of ranges.keys()) {
    if (!known.has(name))
      throw check.error(
        `The region names ${show(name)}, which is not a parameter of the model. ${suggest(name, parameters)}`,
      );
  }
  const rangeOf = (index: number): Range | undefined => ranges.get(parameters[index]) ?? ranges.get(OTHERS);
  const missing = used.filter((index) => !rangeOf(index)).map((index) => parameters[index]);
  if (missing.length > 0) {
    throw check.error(
      `The model's parameters need ranges, and there is none for ${nameSome(missing)}. Give a region, such as --region '0.4<=${missing[0]}<=0.6', where * stands for all others.`,
    );
  }
  return new Map(used.map((index) => [index, rangeOf(index) as Range]));
}
