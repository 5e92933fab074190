// The distinct texts of a file, such as the names of its actions. One that was seen before is found by its bytes.
import { ABSENT, ByteMap } from "../text/byte-map.js";
import type { Scanner } from "./scanner.js";

export class Words {
  readonly texts: string[] = [];
  private readonly byText = new Map<string, number>();
  private readonly byBytes = new ByteMap();

  /** Reads the bytes up to `end`, by default one field, and gives the index of their text. */
  read(scanner: Scanner, end = scanner.wordEnd()): number {
    const { block, at: start } = scanner;
    scanner.moveTo(end);
    const known = this.byBytes.get(block.words, start, end);
    if (known !== ABSENT) return known;
    const index = this.indexOf(scanner.text(start, end));
    this.byBytes.add(block.words, start, end, index);
    return index;
  }

  /** The index of a text, which is added if it is new. */
  indexOf(text: string): number {
    const index = this.byText.get(text) ?? this.texts.push(text) - 1;
    this.byText.set(text, index);
    return index;
  }
}
