// Answers a question in workers: the plain model, the hull, a quick look at the set itself, and then the full search.
import type { Progress, Result } from "../src/index.js";
import { solve } from "../src/workers/index.js";
import type { Question } from "./controls.js";

/** Seconds for the first answer, which keeps the page live while a slider moves. */
const FIRST_LOOK = 0.15;
/** About what the page shows. A user who asks for a longer search gets the solver's finer default. */
const TOLERANCE = 1e-4;
/** Milliseconds that a cancelled run has to hand in its best answer. */
const GRACE = 1500;

export interface Answers {
  nominal?: Result;
  hull?: Result;
  chosen?: Result;
  /** That of the run that gave `chosen`. */
  progress?: Progress[];
}

export class Search {
  readonly answers: Answers = {};
  cancelled = false;
  private readonly controller = new AbortController();

  constructor(
    readonly question: Question,
    private readonly onAnswer: () => void,
    private readonly onProgress: (progress: Progress) => void,
  ) {}

  /** Ends when the search does, even if it was cancelled or dropped. */
  async run(): Promise<void> {
    const { signal } = this.controller;
    try {
      await Promise.all([this.solveChosen(), this.solveOthers()]);
    } catch (error) {
      if (signal.aborted) return;
      this.drop();
      throw error;
    }
  }

  /** Stops, with the best answer so far where the solver can give one in time. */
  cancel(): void {
    this.cancelled = true;
    setTimeout(() => this.drop(), GRACE);
  }

  drop(): void {
    this.controller.abort();
  }

  private publish(answers: Answers): void {
    this.controller.signal.throwIfAborted();
    Object.assign(this.answers, answers);
    this.onAnswer();
  }

  private async solveOthers(): Promise<void> {
    const { mdp, hull, nominal, nature } = this.question;
    const { signal } = this.controller;
    this.publish({ nominal: await solve(nominal, undefined, { signal }) });
    if (hull) this.publish({ hull: await solve(mdp, hull, { signal, nature }) });
  }

  private async solveChosen(): Promise<void> {
    const { mdp, set, scope, nature, timeLimit } = this.question;
    const searching = scope === "model";
    for (const limit of searching ? [FIRST_LOOK, timeLimit] : [timeLimit]) {
      const progress: Progress[] = [];
      const chosen = await solve(mdp, set, {
        signal: this.controller.signal,
        nature,
        timeLimit: limit,
        tolerance: searching && !timeLimit ? TOLERANCE : undefined,
        onProgress: (record) => {
          progress.push(record);
          this.onProgress(record);
          return !this.cancelled;
        },
      });
      // A search that is cancelled at its very start knows less than the first look did.
      const gap = ({ bounds }: Result): number => bounds.upper - bounds.lower || 0;
      if (!this.answers.chosen || gap(chosen) <= gap(this.answers.chosen)) this.publish({ chosen, progress });
      if (chosen.status === "optimal" || this.cancelled) return;
    }
  }
}
