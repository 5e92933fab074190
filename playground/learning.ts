// Answers a question about data: a policy with its guarantee, from `learn`.
import type { Certificate } from "../src/index.js";
import { learn } from "../src/workers/index.js";
import type { Problem } from "./problem.js";
import type { DataQuestion } from "./question.js";
import { Run, type Watcher } from "./run.js";
import type { ReportRequest } from "./worker.js";

export class Learning extends Run {
  certificate: Certificate | undefined;

  constructor(
    readonly problem: Problem,
    readonly question: DataQuestion,
    watcher: Watcher,
  ) {
    super(watcher);
  }

  /** A policy that the data do not support is not handed out. */
  get policy(): Certificate | undefined {
    return this.certificate?.guarantee === null ? undefined : this.certificate;
  }

  /** What the guarantee leaves aside of the model's file. */
  get notes(): string[] {
    const { uncertainty, nature } = this.problem;
    return [
      uncertainty &&
        !this.question.options.structure &&
        `The guarantee has a set of its own, so the file’s ${uncertainty.kind} set is not used.`,
      nature === "cooperative" && "A guarantee is on the worst case, although the property asks for the best.",
    ].filter((note) => typeof note === "string");
  }

  get report(): ReportRequest | undefined {
    const { certificate, problem } = this;
    return certificate && { certificate, title: problem.name, notes: [...problem.warnings, ...this.notes] };
  }

  protected async work(): Promise<void> {
    const { log, options } = this.question;
    const onProgress = this.keepGoing.bind(this);
    this.certificate = await learn(log, { ...options, signal: this.signal, onProgress });
    this.watcher.onAnswer();
  }
}
