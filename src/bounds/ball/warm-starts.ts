// The potentials that each block of states ended with, where all of them fit. A pass changes the box by little, so
// they are a far better start than 0.
import type { ExcessBlock } from "../../wasm/excess.js";
import { Floats } from "../../wasm/memory.js";

/** The most numbers to keep: enough for about 3,500 states. Pages that are never written cost no memory. */
export const MOST_KEPT = 12e6;

export class WarmStarts {
  private readonly room: Floats;
  /** By the end, 2s or 2s + 1, of a block's first state. */
  private readonly tables = new Map<number, Floats>();

  constructor(
    private readonly block: ExcessBlock,
    blocks: number,
  ) {
    const length = 2 * blocks * block.table.length;
    this.room = new Floats(length <= MOST_KEPT ? length : 0);
  }

  keep(end: number): void {
    const { block, room, tables } = this;
    if (room.length === 0 || !block.whole) return;
    const { length } = block.table;
    if (!tables.has(end)) tables.set(end, room.part(tables.size * length, length));
    tables.get(end)?.copy(block.table);
  }

  /** False if there is nothing to take up. */
  resume(end: number): boolean {
    const table = this.tables.get(end);
    if (table) this.block.resume(table);
    return table !== undefined;
  }

  clear(): void {
    this.tables.clear();
  }
}
