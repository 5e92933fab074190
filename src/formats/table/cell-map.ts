// The lookup that every label cell of a table goes through. Hashing the text would take a third of the load time.

/** Ids below this index an array, which takes 16 MB at most. */
const SMALL = 1 << 22;

/** The value of a small whole number in its plain spelling, or −1. */
function smallId(cell: string): number {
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
  /** Each index plus 1, so that 0 means absent. */
  private byId = new Int32Array(1024);
  private readonly byText = new Map<string, number>();

  get(cell: string): number | undefined {
    const id = smallId(cell);
    if (id < 0) return this.byText.get(cell);
    return id < this.byId.length && this.byId[id] > 0 ? this.byId[id] - 1 : undefined;
  }

  set(cell: string, index: number): void {
    const id = smallId(cell);
    if (id < 0) {
      this.byText.set(cell, index);
      return;
    }
    if (id >= this.byId.length) {
      const larger = new Int32Array(Math.min(SMALL, 2 * id));
      larger.set(this.byId);
      this.byId = larger;
    }
    this.byId[id] = index + 1;
  }

  /** Remembers another spelling of a label. It is only a shortcut, so it must not fill the Map, which holds 2²⁴ keys. */
  setShortcut(cell: string, index: number): void {
    if (this.byText.size < SMALL) this.set(cell, index);
  }
}
