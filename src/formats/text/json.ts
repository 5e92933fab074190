// A whole file of JSON.
import { show } from "../../validation.js";
import { type Piece, toUtf8 } from "./blocks.js";
import { collectBytes } from "./bytes.js";
import { countLineEnds } from "./decode.js";
import type { TextFile } from "./file.js";
import { LONGEST_TYPED, parseLeniently } from "./json-syntax.js";

/** Just under the longest string that V8 can hold. */
const LONGEST = 500_000_000;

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

async function* encode(pieces: AsyncIterable<Piece>): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) yield toUtf8(piece);
}

export async function readJson(file: TextFile): Promise<unknown> {
  const refuse = (): Error =>
    file.error("A JSON file may hold 500 MB at most. Use a table for this model.", undefined, "too-large");
  const text = new TextDecoder().decode(await collectBytes(encode(file.pieces()), LONGEST, refuse));
  const value = parseLeniently(text, (message, line) => file.error(message, line));
  // Programs repeat no key.
  if (text.length <= LONGEST_TYPED) refuseRepeatedKeys(file, text);
  return value;
}
