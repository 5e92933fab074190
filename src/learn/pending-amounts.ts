// Amounts on their way to their summaries. A large log's summaries leave the cache, so each gets many at a time.

const ROOM = 1 << 18;

export class PendingAmounts {
  private count = 0;
  private readonly owners = new Int32Array(ROOM);
  private readonly amounts = new Float64Array(ROOM);
  private readonly weights = new Float64Array(ROOM);
  /** The amounts of one owner form a list, in order of arrival. Each link is a place plus 1, or 0 at the end. */
  private readonly links = new Int32Array(ROOM);

  /** True once it is full. */
  add(owner: number, amount: number, weight: number): boolean {
    this.owners[this.count] = owner;
    this.amounts[this.count] = amount;
    this.weights[this.count] = weight;
    return ++this.count === ROOM;
  }

  /** Hands all over, owner by owner. Those are numbered below `owners`. */
  drain(owners: number, visit: (owner: number, amount: number, weight: number) => void): void {
    const { links, amounts, weights } = this;
    const heads = new Int32Array(owners);
    for (let place = this.count - 1; place >= 0; place--) {
      links[place] = heads[this.owners[place]];
      heads[this.owners[place]] = place + 1;
    }
    for (let owner = 0; owner < owners; owner++)
      for (let link = heads[owner]; link > 0; link = links[link - 1])
        visit(owner, amounts[link - 1], weights[link - 1]);
    this.count = 0;
  }
}
