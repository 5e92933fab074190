// The labels of a table by their text. Most are small whole numbers, which need no hashing.
import { ABSENT } from "../text/byte-map.js";
import { IdMap } from "./id-map.js";

/** Ids below this index an array, which takes 16 MB at most. */
const SMALL = 1 << 22;

/** The value of a small whole number in its plain spelling, or −1. */
export function smallId(cell: string): number {
  if (cell.length === 0 || cell.length > 7 || (cell.length > 1 && cell.charCodeAt(0) === 48)) return -1;
  let id = 0;
  for (let position = 0; position < cell.length; position++) {
    const digit = cell.charCodeAt(position) - 48;
    if (digit < 0 || digit > 9) return -1;
    id = 10 * id + digit;
  }
  return id < SMALL ? id : -1;
}

/** A map from the text of a cell to an index. */
export class CellMap {
  private readonly byId = new IdMap();
  private readonly byText = new Map<string, number>();

  get(cell: string): number | undefined {
    const id = smallId(cell);
    if (id < 0) return this.byText.get(cell);
    const index = this.byId.get(id);
    return index === ABSENT ? undefined : index;
  }

  set(cell: string, index: number): void {
    const id = smallId(cell);
    if (id < 0) this.byText.set(cell, index);
    else this.byId.set(id, index);
  }

  /** The indices in the order of their ids, if no key is another text. */
  ofIds(): number[] | undefined {
    return this.byText.size === 0 ? this.byId.list() : undefined;
  }

  /** Remembers another spelling of a label. It is only a shortcut, so it must not fill the Map, which holds 2²⁴ keys. */
  setShortcut(cell: string, index: number): void {
    if (this.byText.size < SMALL) this.set(cell, index);
  }
}
