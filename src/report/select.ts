// Choosing the few rows and points that stand for a large model.

/** At most `count` items, evenly spaced, with the first and the last. */
export function thin<Item>(items: ArrayLike<Item>, count: number): Item[] {
  if (items.length <= count) return Array.from(items);
  return Array.from({ length: count }, (_, index) => items[Math.round((index * (items.length - 1)) / (count - 1))]);
}

/** Keeps the items of highest score among any number, best first. The earlier item wins a tie. */
export class Leaders<Item> {
  private readonly scores: number[] = [];
  readonly items: Item[] = [];

  constructor(private readonly count: number) {}

  /** `make` is called only for an item that enters. */
  offer(score: number, make: () => Item): void {
    const { scores, items, count } = this;
    if (scores.length === count && score <= scores[count - 1]) return;
    const place = scores.findLastIndex((held) => held >= score) + 1;
    scores.splice(place, 0, score);
    items.splice(place, 0, make());
    scores.length = items.length = Math.min(count, items.length);
  }
}
