// JSON as people write it: with comments, trailing commas, and Python's -Infinity.
import JSON5 from "json5";
import { show } from "../../validation.js";
import { countLineEnds } from "./decode.js";
import type { TextFile } from "./file.js";

/** Just under the longest string that V8 can hold. */
const LONGEST = 500_000_000;
/** Larger files come from programs, which repeat no key. */
const LONGEST_TYPED = 1 << 20;

/** A parser keeps the last of two equal keys in silence. */
function refuseRepeatedKeys(file: TextFile, text: string): void {
  const open: Set<string>[] = [];
  const tokens = /("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[\w$]+)(\s*:)?|\/\/.*|\/\*[\s\S]*?\*\/|[{}]/g;
  for (const { 0: token, 1: word, 2: colon, index } of text.matchAll(tokens)) {
    if (token === "{") open.push(new Set());
    else if (token === "}") open.pop();
    else if (colon) {
      const key = word.replace(/^["']|["']$/g, "");
      if (open.at(-1)?.has(key))
        throw file.error(`The key ${show(key)} appears twice.`, countLineEnds(text, index) + 1);
      open.at(-1)?.add(key);
    }
  }
}

function parse(file: TextFile, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The lenient parser is slow, so it is spared a long file that plainly breaks off.
    if (text.length > LONGEST_TYPED && !/[\]}]$/.test(text.trimEnd().slice(-1))) {
      throw file.error("The JSON is not valid: it breaks off.", countLineEnds(text) + 1);
    }
  }
  try {
    return JSON5.parse(text);
  } catch (error) {
    const { message, lineNumber, columnNumber } = error as Error & { lineNumber?: number; columnNumber?: number };
    const cause = message.replace(/^JSON5: | at \d+:\d+$/g, "").replace("invalid", "unexpected");
    throw file.error(`The JSON is not valid: ${cause} at column ${columnNumber}.`, lineNumber);
  }
}

export async function readJson(file: TextFile): Promise<unknown> {
  let text = "";
  for await (const chunk of file.text()) {
    if (text.length + chunk.length > LONGEST) {
      throw file.error("A JSON file may hold 500 MB at most. Use a table for this model.", undefined, "too-large");
    }
    text += chunk;
  }
  const value = parse(file, text);
  if (text.length <= LONGEST_TYPED) refuseRepeatedKeys(file, text);
  return value;
}
