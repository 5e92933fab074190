// The routines that read text, which have an instance and a fixed memory of their own.
// All readers share it, so a reader loads its block and uses the results without an `await` in between.
import { binary } from "../../build/generated/text-binary.js";
import type { Routines } from "../../build/generated/text-boundary.js";
import { toBytes } from "./embedded.js";

/** @internal */
export { Cell } from "../../build/generated/text-boundary.js";

/** The look of a plain line: so many whole numbers, perhaps a colon, a decimal or interval, and perhaps a word. */
export interface LineForm {
  readonly fields: number;
  readonly hasColon?: boolean;
  readonly mayHaveWord?: boolean;
}

/** @internal Its generated types are not shipped. */
export class TextRoutines {
  /** By cell, row after row. A code is the id that the cell is, or else the complement of a `Cell`. */
  readonly cells: Readonly<Record<"codes" | "starts" | "ends" | "rowStarts", Int32Array> & { numbers: Float64Array }>;
  /** By line, with `mostFields` fields and two values for each. */
  readonly lines: Readonly<Record<"fields" | "words" | "starts", Int32Array> & { values: Float64Array }>;
  readonly mostFields: number;
  private readonly block: Uint8Array;
  private length = 0;

  constructor(private readonly wasm: Routines & { memory: WebAssembly.Memory }) {
    const { buffer } = wasm.memory;
    const integers = (address: number): Int32Array => new Int32Array(buffer, address);
    this.block = new Uint8Array(buffer, wasm.blockAddress(), wasm.blockCapacity());
    this.mostFields = wasm.mostFields();
    this.cells = {
      codes: integers(wasm.cellCodes()),
      starts: integers(wasm.cellStarts()),
      ends: integers(wasm.cellEnds()),
      rowStarts: integers(wasm.rowStarts()),
      numbers: new Float64Array(buffer, wasm.cellNumbers()),
    };
    this.lines = {
      fields: integers(wasm.lineFields()),
      words: integers(wasm.lineWords()),
      starts: integers(wasm.lineStarts()),
      values: new Float64Array(buffer, wasm.lineValues()),
    };
  }

  /** Makes these bytes the block at hand, unless they are too many. */
  load(bytes: Uint8Array): boolean {
    if (bytes.length > this.block.length) return false;
    this.block.set(bytes);
    this.length = bytes.length;
    return true;
  }

  /** The block with "\n" for every line end, and the count of those. Undefined unless all its bytes are ASCII. */
  unifyAscii(bytes: Uint8Array): { readonly unified: Uint8Array; readonly lineEnds: number } | undefined {
    const length = this.load(bytes) ? this.wasm.unifyAscii(bytes.length) : -1;
    if (length < 0) return undefined;
    return { unified: this.block.subarray(0, length), lineEnds: this.wasm.countLineEnds(length) };
  }

  /** Fills `cells` with the clean rows from `start` on, and gives their number. */
  splitRows(start: number, columns: number, delimiter: number): number {
    return this.wasm.splitRows(start, this.length, columns, delimiter);
  }

  /** Fills `lines` with those of this form from `start` on, and gives their number. */
  splitLines(start: number, { fields, hasColon = false, mayHaveWord = false }: LineForm): number {
    return this.wasm.splitLines(start, this.length, fields, hasColon, mayHaveWord);
  }

  /** The plain decimal at `start`, or NaN. It ends at `decimalEnd`. */
  readDecimal(start: number): number {
    return this.wasm.readDecimal(start);
  }

  get decimalEnd(): number {
    return this.wasm.decimalEnd();
  }
}

let loaded: TextRoutines | false | undefined;

/**
 * Undefined on a host that forbids compiling WebAssembly, where the general readers take every line.
 * @internal
 */
export function textRoutines(): TextRoutines | undefined {
  try {
    loaded ??= new TextRoutines(new WebAssembly.Instance(new WebAssembly.Module(toBytes(binary))).exports as never);
  } catch {
    loaded = false;
  }
  return loaded || undefined;
}
