// Bytes to text: finds the encoding, and makes every line end "\n".
import { textRoutines } from "../../wasm/text.js";
import { FIRST_BEYOND_ASCII, LINE_END, type Piece } from "./blocks.js";
import { type Fault, joinBytes, startsWith } from "./bytes.js";

const ADVICE = "Save the file as UTF-8, or name its encoding (--encoding).";

const RETURN = 13;
/** The encodings in which a byte of ASCII is that character, if the byte before it is one too. */
const EXTENDS_ASCII = /^(utf-8|windows-125\d|iso-8859-\d+)$/;

/** Decodes one chunk. An empty chunk is the end. */
type Decode = (bytes: Uint8Array) => string;

/** Makes an error for the line on which `before`, the good start of the current chunk, ends. */
type Refuse = (message: string, before: string) => Error;

export function countLineEnds(text: string, end = text.length): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

function markedEncoding(start: Uint8Array): string | undefined {
  if (startsWith(start, "\xef\xbb\xbf")) return "utf-8";
  if (startsWith(start, "\xff\xfe")) return "utf-16le";
  return startsWith(start, "\xfe\xff") ? "utf-16be" : undefined;
}

/** UTF-16 without a mark: headers are mostly ASCII, so every other byte is 0. */
function unmarkedUtf16(start: Uint8Array): string | undefined {
  const sample = start.subarray(0, 64);
  const zeros = [0, 0];
  sample.forEach((byte, index) => {
    if (byte === 0) zeros[index % 2]++;
  });
  if (Math.abs(zeros[0] - zeros[1]) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function declaredDecoder(encoding: string, refuse: Refuse): Decode {
  const strict = new TextDecoder(encoding, { fatal: true });
  // It runs in step with the strict decoder, to show where that one failed.
  const lenient = new TextDecoder(encoding);
  return (bytes) => {
    const stream = bytes.length > 0;
    const text = lenient.decode(bytes, { stream });
    try {
      return strict.decode(bytes, { stream });
    } catch {
      throw refuse(`The text is not valid ${strict.encoding.toUpperCase()}. ${ADVICE}`, text.split("\ufffd", 1)[0]);
    }
  };
}

/** UTF-8, or Windows-1252 where nothing beyond ASCII is valid UTF-8. A mixture is refused. */
function guessingDecoder(refuse: Refuse, warn: (message: string) => void): Decode {
  const strict = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  let legacy: TextDecoder | undefined;
  let unicode = false;
  let held: Uint8Array = new Uint8Array(0);
  return (chunk) => {
    const joined = joinBytes(held, chunk);
    // A character may be split between chunks, so the last one waits unless it is ASCII.
    let end = joined.length;
    if (chunk.length > 0 && joined[end - 1] >= FIRST_BEYOND_ASCII) {
      do end--;
      while (end > Math.max(0, joined.length - 4) && (joined[end] & 0xc0) === 0x80);
    }
    held = joined.slice(end);
    const bytes = joined.subarray(0, end);
    let text: string;
    let stray = -1;
    try {
      text = strict.decode(bytes);
      unicode ||= text.length < bytes.length;
    } catch {
      text = new TextDecoder().decode(bytes);
      stray = text.indexOf("\ufffd");
      unicode ||= /[\x80-\ufffc]/.test(text);
    }
    if (unicode && (legacy || stray >= 0)) {
      const before = text.slice(0, legacy ? Math.max(0, text.search(/[\x80-\ufffc]/)) : stray);
      throw refuse(`The text mixes UTF-8 with another encoding. ${ADVICE}`, before);
    }
    if (stray < 0) return text;
    if (!legacy) warn(`The text is not UTF-8, so it was read as Windows-1252. If labels look wrong, use --encoding.`);
    legacy ??= new TextDecoder("windows-1252");
    // Without `stream`, Node 20 decodes this encoding as Latin-1.
    return legacy.decode(bytes, { stream: true });
  };
}

/** The text of `chunks`, whose first must be long enough to hold a byte-order mark. */
export async function* decodeText(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string | undefined,
  fault: Fault,
  warn: (message: string) => void,
): AsyncGenerator<Piece> {
  let line = 1;
  let afterReturn = false;
  const unify = (text: string): string => {
    const rest = afterReturn && text.startsWith("\n") ? text.slice(1) : text;
    if (text !== "") afterReturn = text.endsWith("\r");
    const unified = rest.includes("\r") ? rest.replace(/\r\n?/g, "\n") : rest;
    line += countLineEnds(unified);
    return unified;
  };
  const refuse: Refuse = (message, before) => {
    unify(before);
    return fault(message, line);
  };
  let kept = new Uint8Array(0);
  const passAscii = (bytes: Uint8Array): Uint8Array | undefined => {
    const ascii = textRoutines()?.unifyAscii(afterReturn && bytes[0] === LINE_END ? bytes.subarray(1) : bytes);
    if (!ascii) return undefined;
    afterReturn = bytes[bytes.length - 1] === RETURN;
    line += ascii.lineEnds;
    // Another reader may load its own block before this piece is used.
    if (kept.length < bytes.length) kept = new Uint8Array(bytes.length);
    kept.set(ascii.unified);
    return kept.subarray(0, ascii.unified.length);
  };
  let decode: Decode | undefined;
  let [extendsAscii, afterAscii] = [false, false];
  for await (const bytes of chunks) {
    if (bytes.length === 0) continue;
    if (!decode) {
      const known = markedEncoding(bytes) ?? encoding ?? unmarkedUtf16(bytes);
      decode = known ? declaredDecoder(known, refuse) : guessingDecoder(refuse, warn);
      extendsAscii = EXTENDS_ASCII.test(new TextDecoder(known).encoding);
    }
    const piece = (extendsAscii && afterAscii && passAscii(bytes)) || unify(decode(bytes));
    afterAscii = bytes[bytes.length - 1] < FIRST_BEYOND_ASCII;
    yield piece;
  }
  if (decode) yield unify(decode(new Uint8Array(0)));
}
