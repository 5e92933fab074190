// Tells when policy iteration crawls along a path, one state at a time: its steps then keep their size.

/** A step is progress if it is at most this share of the smallest so far. */
const PROGRESS = 0.5;
/** The steps in a row without progress that make a crawl. Each crawl adds one, so waves that do not help get rare. */
const FIRST_PATIENCE = 3;

export class Crawl {
  private patience = FIRST_PATIENCE;
  private smallest = Infinity;
  private waited = 0;

  /** Takes the size of a step. True if it is time for a wave, after which the count starts afresh. */
  observe(size: number): boolean {
    if (size <= PROGRESS * this.smallest) [this.smallest, this.waited] = [size, 0];
    else this.waited++;
    if (this.waited < this.patience) return false;
    this.patience++;
    this.smallest = Infinity;
    return true;
  }
}
