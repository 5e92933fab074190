// A file's text as blocks of whole lines in UTF-8, for the readers that make no strings.
import { SHORT_KEY } from "./byte-map.js";

/** A stretch of text. ASCII may stay as bytes, which hold only until the next piece is asked for. */
export type Piece = string | Uint8Array;

export const LINE_END = 10;
export const FIRST_BEYOND_ASCII = 0x80;
/** Longer pieces are cut, so that the text routines have room for a block unless one of its lines is very long. */
const LONGEST_PIECE = 1 << 18;
/** A text up to this length, such as a new label, is not worth decoding its block for. */
const SHORT_TEXT = 12;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export const toUtf8 = (piece: Piece): Uint8Array => (typeof piece === "string" ? encoder.encode(piece) : piece);
export const toText = (piece: Piece): string => (typeof piece === "string" ? piece : decoder.decode(piece));

/** Whole lines, each with its line end. It holds only until the next is asked for. */
export class Block {
  private whole: string | undefined;

  /** `words` is a view of the same bytes. A `ByteMap` can read on after them. */
  constructor(
    readonly bytes: Uint8Array,
    readonly words: DataView,
  ) {}

  /** The text between two places. In ASCII it is cut from that of the whole block, which is faster than decoding. */
  text(start: number, end = this.bytes.length): string {
    const { bytes } = this;
    if (this.whole === undefined && end - start <= SHORT_TEXT) {
      let text = "";
      let at = start;
      for (; at < end && bytes[at] < FIRST_BEYOND_ASCII; at++) text += String.fromCharCode(bytes[at]);
      if (at === end) return text;
    }
    this.whole ??= toText(bytes);
    return this.whole.length === bytes.length ? this.whole.slice(start, end) : toText(bytes.subarray(start, end));
  }
}

/** `check` is told how many bytes are waiting for their line to end, and may throw. */
export async function* readBlocks(
  pieces: AsyncIterable<Piece>,
  check: (waiting: number) => void,
): AsyncGenerator<Block> {
  let buffer = new Uint8Array(0);
  let waiting = 0;
  const upTo = (end: number): Block => new Block(buffer.subarray(0, end), new DataView(buffer.buffer));
  for await (const piece of pieces) {
    const bytes = toUtf8(piece);
    for (let start = 0; start < bytes.length; start += LONGEST_PIECE) {
      const part = bytes.subarray(start, start + LONGEST_PIECE);
      const length = waiting + part.length;
      if (buffer.length < length + SHORT_KEY) {
        const larger = new Uint8Array(2 * (length + SHORT_KEY));
        larger.set(buffer.subarray(0, waiting));
        buffer = larger;
      }
      buffer.set(part, waiting);
      const last = part.lastIndexOf(LINE_END);
      const end = last < 0 ? 0 : waiting + last + 1;
      if (end > 0) {
        yield upTo(end);
        buffer.copyWithin(0, end, length);
      }
      waiting = length - end;
      check(waiting);
    }
  }
  if (waiting === 0) return;
  buffer[waiting] = LINE_END;
  yield upTo(waiting + 1);
}
