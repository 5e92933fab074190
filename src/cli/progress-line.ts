// One line on a terminal that is redrawn as a run goes. A short run never shows it.
import { CLEAR_LINE, type Interrupt, onTerminal } from "./interrupt/index.js";

/** In milliseconds. */
const DELAY = { first: 250, next: 100 };

export class ProgressLine {
  readonly visible = onTerminal();
  private drawn = false;
  private due = Date.now() + DELAY.first;

  /** The line waits for `interrupt`, so that whoever sees it can count on Ctrl-C to keep the result. */
  constructor(private readonly interrupt: Interrupt) {}

  show(text: () => string): void {
    const { ready, pressed } = this.interrupt;
    if (!this.visible || !ready || pressed || Date.now() < this.due) return;
    this.due = Date.now() + DELAY.next;
    this.drawn = true;
    // A line that wraps cannot be redrawn.
    process.stderr.write(`\r${text().slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (this.drawn) process.stderr.write(CLEAR_LINE);
  }
}
