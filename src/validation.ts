// Checks of user input that every layer shares.
import { closest, distance } from "fastest-levenshtein";
import { type ErrorCode, RobustMdpError } from "./errors.js";

/** A value as an error message quotes it: short, and on one line. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
  if (isList(value)) return `a list of ${value.length}`;
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value === "function") return "a function";
  return value === undefined ? "missing" : String(value);
}

/** An array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isList(value);
}

/** The sentence that follows an unknown word: the nearest valid one, or the list if none is near. */
export function suggest(word: string, valid: readonly string[]): string {
  if (valid.length === 0) return "There are none.";
  const short = word.slice(0, 100);
  const nearest = valid.find((name) => name.toLowerCase() === short.toLowerCase()) ?? closest(short, valid);
  const near = distance(short.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, nearest.length / 2);
  return near || valid.length > 14 ? `Did you mean ${show(nearest)}?` : `Use one of: ${valid.map(show).join(", ")}.`;
}

/** Validators that throw with one error code. `place` is the subject of the message. */
export class Checker {
  constructor(readonly code: ErrorCode) {}

  error(message: string): RobustMdpError {
    return new RobustMdpError(this.code, message);
  }

  /** An object whose keys are all among `keys`. */
  record(value: unknown, place: string, keys: readonly string[]): Record<string, unknown> {
    if (!isRecord(value)) throw this.error(`${place} must be an object, but it is ${show(value)}.`);
    for (const key in value) {
      if (!keys.includes(key) && value[key] !== undefined) {
        throw this.error(`${place} has an unknown key ${show(key)}. ${suggest(key, keys)}`);
      }
    }
    return value;
  }

  /** A list; with `length`, one element per `unit`. */
  list(value: unknown, place: string, length?: number, unit?: string): ArrayLike<unknown> {
    if (!isList(value)) throw this.error(`${place} must be a list, but it is ${show(value)}.`);
    if (length !== undefined && value.length !== length) {
      throw this.error(`${place} has ${value.length} elements, but needs ${length}${unit ? `, one per ${unit}` : ""}.`);
    }
    return value;
  }

  /** A finite number in [minimum, maximum]. Pass `place` as a function where building it would slow a loop. */
  number(value: unknown, place: string | (() => string), minimum = -Infinity, maximum = Infinity): number {
    if (typeof value === "number" && Number.isFinite(value) && value >= minimum && value <= maximum) return value;
    let range = "";
    if (maximum < Infinity) range = ` from ${minimum} to ${maximum}`;
    else if (minimum > -Infinity) range = ` of at least ${minimum}`;
    const subject = typeof place === "string" ? place : place();
    throw this.error(`${subject} must be a finite number${range}, but it is ${show(value)}.`);
  }

  /** It may be left out. */
  callback(value: unknown, place: string): void {
    if (value !== undefined && typeof value !== "function")
      throw this.error(`${place} must be a function, but it is ${show(value)}.`);
  }

  positive(value: unknown, place: string): number {
    if (typeof value === "number" && Number.isFinite(value) && value > 0) return value;
    throw this.error(`${place} must be a finite number above 0, but it is ${show(value)}.`);
  }

  integer(value: unknown, place: string, minimum = 0): number {
    if (typeof value === "number" && Number.isSafeInteger(value) && value >= minimum) return value;
    throw this.error(`${place} must be a whole number of at least ${minimum}, but it is ${show(value)}.`);
  }

  choice<Word extends string>(value: unknown, place: string, words: readonly Word[]): Word {
    if (words.includes(value as Word)) return value as Word;
    const problem = value === undefined ? "is missing" : `cannot be ${show(value)}`;
    throw this.error(`${place} ${problem}. ${suggest(typeof value === "string" ? value : "?".repeat(20), words)}`);
  }
}
