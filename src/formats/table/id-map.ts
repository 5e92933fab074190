// A map from small whole numbers, as most labels are, to whole numbers from 0.
import { ABSENT } from "../text/byte-map.js";

export class IdMap {
  /** Each value plus 1, so that 0 means absent. */
  private values = new Int32Array(0);

  get(id: number): number {
    return id < this.values.length ? this.values[id] - 1 : ABSENT;
  }

  /** The values in the order of their ids. */
  list(): number[] {
    const { values } = this;
    const list: number[] = [];
    for (let id = 0; id < values.length; id++) if (values[id] > 0) list.push(values[id] - 1);
    return list;
  }

  set(id: number, value: number): void {
    if (id >= this.values.length) {
      // The next power of 2.
      const larger = new Int32Array(2 ** (32 - Math.clz32(id)));
      larger.set(this.values);
      this.values = larger;
    }
    this.values[id] = value + 1;
  }
}
