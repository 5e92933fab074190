/** A part of a set, none of whose members has a value above `bound`. */
export interface Bounded {
  bound: number;
}

/** A binary heap with the largest bound on top. */
export class Queue<Part extends Bounded> {
  readonly parts: Part[] = [];

  push(part: Part): void {
    const { parts } = this;
    let place = parts.length;
    for (; place > 0 && parts[(place - 1) >> 1].bound < part.bound; place = (place - 1) >> 1)
      parts[place] = parts[(place - 1) >> 1];
    parts[place] = part;
  }

  removeTop(): void {
    const { parts } = this;
    const last = parts.pop();
    if (!last || parts.length === 0) return;
    let place = 0;
    for (let child = 1; child < parts.length; place = child, child = 2 * child + 1) {
      if (parts[child + 1]?.bound > parts[child].bound) child++;
      if (parts[child].bound <= last.bound) break;
      parts[place] = parts[child];
    }
    parts[place] = last;
  }

  /** Forgets the lower half, and returns the largest bound in it. */
  halve(): number {
    return this.parts.sort((left, right) => right.bound - left.bound).splice(this.parts.length >> 1)[0].bound;
  }
}
