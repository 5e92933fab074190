// The distinct texts of a file, such as the names of its actions. One that was seen before is found by its bytes.
import type { Scanner } from "./scanner.js";

/** The prime of the FNV hash. */
const MULTIPLIER = 16_777_619;
/** Keeps a hash within the integers that engines store without a box. */
const SMALL = 2 ** 30 - 1;

export class Words {
  readonly texts: string[] = [];
  private readonly byText = new Map<string, number>();
  private readonly byHash = new Map<number, number>();

  /** Reads the bytes up to `end`, by default one field, and gives the index of their text. */
  read(scanner: Scanner, end = scanner.wordEnd()): number {
    const { bytes, at: start } = scanner;
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], MULTIPLIER);
    scanner.moveTo(end);
    const known = this.byHash.get(hash & SMALL);
    if (known !== undefined && this.texts[known].length === end - start) {
      const text = this.texts[known];
      let at = start;
      while (at < end && text.charCodeAt(at - start) === bytes[at]) at++;
      if (at === end) return known;
    }
    const index = this.indexOf(scanner.text(start, end));
    this.byHash.set(hash & SMALL, index);
    return index;
  }

  /** The index of a text, which is added if it is new. */
  indexOf(text: string): number {
    const index = this.byText.get(text) ?? this.texts.push(text) - 1;
    this.byText.set(text, index);
    return index;
  }
}
