// Answers a question about a set: the plain model, the hull, a quick look at the set itself, and then the full search.
import type { Progress, Result } from "../src/index.js";
import { parameterValues } from "../src/report/parameters.js";
import { solve } from "../src/workers/index.js";
import type { Problem } from "./problem.js";
import type { SetQuestion } from "./question.js";
import { Run, type Watcher } from "./run.js";
import type { ReportRequest } from "./worker.js";

/** Seconds for the first answer, which keeps the page live while a slider moves. */
const FIRST_LOOK = 0.15;
/** About what the page shows. A user who asks for a longer search gets the solver's finer default. */
const TOLERANCE = 1e-4;
/** Milliseconds that an answer waits for those that it is compared with, so that the page is drawn in one go. */
const PATIENCE = 700;

export interface Answers {
  nominal?: Result;
  hull?: Result;
  chosen?: Result;
  /** That of the run that gave `chosen`. */
  progress?: Progress[];
}

export class Search extends Run {
  readonly answers: Answers = {};
  /** Why an answer to compare with is missing. */
  readonly failures: string[] = [];
  private waiting = true;

  constructor(
    readonly problem: Problem,
    readonly question: SetQuestion,
    watcher: Watcher,
  ) {
    super(watcher);
  }

  get policy(): Result | undefined {
    return this.answers.chosen;
  }

  /** The values of a parametric model's parameters in the answer. */
  get parameters(): Record<string, number> | undefined {
    const { chosen } = this.answers;
    return chosen && parameterValues(this.question.mdp, this.question.set, this.problem.parameters, chosen);
  }

  /** What a model that is made from a log takes for granted. */
  get assumptions(): string[] {
    const { assumptions } = this.problem;
    const warning = "The log’s frequencies serve as the model, so this answer has no confidence level.";
    return assumptions ? [warning, ...assumptions] : [];
  }

  get report(): ReportRequest | undefined {
    const { chosen: result, progress } = this.answers;
    if (!result) return undefined;
    const { name: title, nature, warnings } = this.problem;
    const runs = [{ result, progress, uncertainty: this.question.set, parameters: this.parameters }];
    return { mdp: this.question.mdp, task: "solve", runs, nature, title, notes: [...warnings, ...this.assumptions] };
  }

  protected work(): Promise<unknown> {
    const stopWaiting = (): void => {
      if (!this.waiting) return;
      this.waiting = false;
      this.publish({});
    };
    const timer = setTimeout(stopWaiting, PATIENCE);
    return Promise.all([this.solveChosen(), this.solveOthers().then(stopWaiting)]).finally(() => clearTimeout(timer));
  }

  private publish(answers: Answers): void {
    if (this.signal.aborted) return;
    Object.assign(this.answers, answers);
    if (!this.waiting) this.watcher.onAnswer();
  }

  /** The answer stands without these, so their failure is only noted. */
  private async solveOthers(): Promise<void> {
    const { mdp, set, hull } = this.question;
    const { signal } = this;
    const others = [
      set && (["nominal", "The model without uncertainty", undefined] as const),
      hull && (["hull", "The rectangular hull", hull] as const),
    ];
    for (const [key, name, other] of others.filter((each) => each !== undefined)) {
      try {
        this.publish({ [key]: await solve(mdp, other, { signal, nature: other && this.problem.nature }) });
      } catch (error) {
        signal.throwIfAborted();
        this.failures.push(`${name} has no answer to compare with. ${(error as Error).message}`);
        this.publish({});
      }
    }
  }

  private async solveChosen(): Promise<void> {
    const { mdp, set, scope, timeLimit } = this.question;
    const searching = scope === "model";
    for (const limit of searching ? [FIRST_LOOK, timeLimit] : [timeLimit]) {
      const progress: Progress[] = [];
      const chosen = await solve(mdp, set, {
        signal: this.signal,
        nature: this.problem.nature,
        timeLimit: limit,
        tolerance: searching && !timeLimit ? TOLERANCE : undefined,
        onProgress: (record) => {
          progress.push(record);
          return this.keepGoing(record);
        },
      });
      // A search that is cancelled at its very start knows less than the first look did.
      const gap = ({ bounds }: Result): number => bounds.upper - bounds.lower || 0;
      if (!this.answers.chosen || gap(chosen) <= gap(this.answers.chosen)) this.publish({ chosen, progress });
      if (chosen.status === "optimal" || this.cancelled) return;
    }
  }
}
