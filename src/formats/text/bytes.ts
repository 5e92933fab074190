// Brings every kind of source to a stream of small chunks, unzipped.
import { type ErrorCode, RobustMdpError } from "../../errors.js";
import { show } from "../../validation.js";
import type { Source } from "../types.js";

/** Small enough that the rows of a chunk die young, which keeps garbage collection cheap. */
const CHUNK = 1 << 16;
const UTF8_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);

/** The first bytes of files that people mistake for tables, and what to do about each. */
const OTHER_FORMATS: ReadonlyArray<readonly [signature: string, advice: string]> = [
  ["\xd0\xcf\x11\xe0", "an Excel workbook in the old format, or one with a password. Save it as plain .xlsx or CSV"],
  ["\x93NUMPY", "a NumPy array. Write it to a JSON problem file with tolist()"],
  ["\x28\xb5\x2f\xfd", "compressed with Zstandard. Unpack it, or use gzip"],
  ["\xfd7zXZ", "compressed with xz. Unpack it, or use gzip"],
  ["BZh91AY", "compressed with bzip2. Unpack it, or use gzip"],
  ["\xff\xfe\0\0", "in UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "in UTF-32. Save it as UTF-8"],
];

/** Makes the error for a fault in the file, on a line if that is known. */
export type Fault = (message: string, line?: number, code?: ErrorCode) => RobustMdpError;

export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return String.fromCharCode(...bytes.subarray(0, signature.length)) === signature;
}

export function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

/** Not every browser can iterate over a stream. */
async function* drain(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
  } finally {
    reader.cancel().catch(() => undefined);
  }
}

function partsOf(source: Source): Iterable<unknown> | AsyncIterable<unknown> {
  if (source instanceof ArrayBuffer) return [new Uint8Array(source)];
  if (typeof source !== "object" || source === null) return [source];
  if (source instanceof Blob) return drain(source.stream());
  if ("getReader" in source) return drain(source);
  return Symbol.asyncIterator in source ? source : [source];
}

async function* chunksOf(source: Source): AsyncGenerator<Uint8Array> {
  let marked = false;
  for await (const part of partsOf(source)) {
    if (typeof part !== "string" && !ArrayBuffer.isView(part)) {
      throw new RobustMdpError("invalid-file", `A file must be text, bytes, a Blob or a stream, not ${show(part)}.`);
    }
    // Text is decoded already: the mark keeps the encoding option from applying to it.
    if (typeof part === "string" && !marked) yield UTF8_MARK;
    marked = true;
    const { buffer, byteOffset, byteLength } = typeof part === "string" ? new TextEncoder().encode(part) : part;
    for (let start = 0; start < byteLength; start += CHUNK) {
      yield new Uint8Array(buffer, byteOffset + start, Math.min(CHUNK, byteLength - start));
    }
  }
}

/** The same bytes, with a first chunk that is long enough to tell the format by. */
async function* withLongStart(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let start: Uint8Array | undefined = new Uint8Array(0);
  for await (const chunk of chunks) {
    if (!start) yield chunk;
    else if (start.length + chunk.length < 64) start = joinBytes(start, chunk).slice();
    else {
      yield joinBytes(start, chunk);
      start = undefined;
    }
  }
  if (start) yield start;
}

/** A stream with the part that was taken from it put back. */
export async function* withFirst<Part>(first: Part, rest: AsyncIterable<Part>): AsyncGenerator<Part> {
  yield first;
  yield* rest;
}

/** All of a stream. The bytes lie outside the JavaScript heap, so one that passes `limit` is refused however small that is. */
export async function collectBytes(
  chunks: AsyncIterable<Uint8Array>,
  limit: number,
  refuse: () => Error,
): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > limit) throw refuse();
    // A source may use its buffer again.
    parts.push(chunk.slice());
  }
  const bytes = new Uint8Array(length);
  for (let part = parts.pop(); part; part = parts.pop()) {
    length -= part.length;
    bytes.set(part, length);
  }
  return bytes;
}

/** The bytes of a source, gunzipped if need be. The first chunk has 64 bytes or more, unless it is the only one. */
export async function* readBytes(source: Source, fault: Fault): AsyncGenerator<Uint8Array> {
  const raw = withLongStart(chunksOf(source));
  let chunks = raw;
  try {
    let first: Uint8Array = (await chunks.next()).value;
    if (startsWith(first, "\x1f\x8b")) {
      const { gunzip } = await import("../packed/gzip.js");
      const damaged = (): Error => fault("The gzip data is damaged or cut short.");
      chunks = withLongStart(gunzip(withFirst(first, raw), CHUNK, damaged));
      first = (await chunks.next()).value;
    }
    const other = OTHER_FORMATS.find(([signature]) => startsWith(first, signature));
    if (other) throw fault(`The file is ${other[1]}.`);
    yield first;
    yield* chunks;
  } finally {
    // Not awaited: a source may be stuck in a read that never ends.
    for (const open of [chunks, raw]) open.return(undefined).catch(() => undefined);
  }
}
