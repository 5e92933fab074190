// JSON as people write it: with comments, trailing commas, and Python's -Infinity.
import JSON5 from "json5";
import type { Fault } from "./bytes.js";
import { countLineEnds } from "./decode.js";

/** A string in double quotes, as part of a pattern. */
export const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
/** What programs add to JSON. Strings are matched too, so that nothing in them is taken for it. */
const EXTENSION = new RegExp(String.raw`${STRING}|(?<=[\s,:[-])Infinity\b|\/\/.*|\/\*[\s\S]*?\*\/`, "g");

/** Larger texts come from programs. */
export const LONGEST_TYPED = 1 << 20;

/** 1e999 is valid JSON, and reads as Infinity. */
function toStrict(text: string): string {
  return text.replace(EXTENSION, (token) => (token[0] === '"' ? token : token[0] === "I" ? "1e999" : " "));
}

export function parseLeniently(text: string, fault: Fault): unknown {
  // The lenient parser is 16 times slower, so it comes last.
  for (const prepare of text.includes("Infinity") ? [toStrict] : [String, toStrict]) {
    try {
      return JSON.parse(prepare(text));
    } catch {
      // The next way may do.
    }
  }
  if (text.length > LONGEST_TYPED && !/[\]}]$/.test(text.trimEnd().slice(-1)))
    throw fault("The JSON is not valid: it breaks off.", countLineEnds(text) + 1);
  try {
    return JSON5.parse(text);
  } catch (error) {
    const { message, lineNumber, columnNumber } = error as Error & { lineNumber?: number; columnNumber?: number };
    const cause = message.replace(/^JSON5: | at \d+:\d+$/g, "").replace("invalid", "unexpected");
    throw fault(`The JSON is not valid: ${cause} at column ${columnNumber}.`, lineNumber);
  }
}
