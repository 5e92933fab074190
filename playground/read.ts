// Reads the user's files into a problem. It runs in the page's worker.
import {
  type Amounts,
  ColumnsError,
  type ColumnsQuestion,
  type Problem as ModelFile,
  type ProblemOptions,
  readAmounts,
  readEvents,
  readInitial,
  readLog,
  readPolicy,
  readProblem,
} from "../src/formats/index.js";
import { type Mdp, modelFromLog } from "../src/index.js";
import { offerAll } from "../src/learn/guarantee/ordering.js";
import { formatCount } from "../src/report/numbers.js";
import type { Problem } from "./problem.js";
import { companionsAmong, mainOf, type Slot, type Upload, type Uploads } from "./uploads.js";

export interface ReadRequest extends Pick<ProblemOptions, "property" | "region" | "discount"> {
  readonly uploads: Uploads;
  /** For a table or a log, which holds none. */
  readonly defaultDiscount: number;
}

export interface Reading {
  /** The header of each table that was reached. */
  readonly columns: { [Name in Slot]?: ColumnsQuestion };
  readonly problem?: Problem;
  /** Why there is no problem, in the library's words. */
  readonly fault?: { readonly slot: Slot; readonly message: string };
}

type Callbacks = Pick<ProblemOptions, "onWarning" | "onColumns">;

class Reader {
  readonly columns: Reading["columns"] = {};
  /** The file at hand, which an error is about. */
  slot: Slot = "model";
  private warnings: string[] = [];

  constructor(private readonly request: ReadRequest) {}

  /** Undefined if there is no such file. */
  private async open<Value>(
    slot: Slot,
    read: (file: File, options: Upload["choices"] & Callbacks) => Promise<Value>,
  ): Promise<Value | undefined> {
    const upload = this.request.uploads[slot];
    if (!upload) return undefined;
    const { file, beside, choices } = upload;
    this.slot = slot;
    const companions = companionsAmong(file, beside);
    for (const { name } of beside.filter((other) => !companions.includes(other)))
      this.warnings.push(`${name} came with ${file.name}, and is not used. Drop it on a box by itself.`);
    const onColumns = (columns: ColumnsQuestion): void => {
      this.columns[slot] = columns;
    };
    return read(file, { ...choices, onColumns, onWarning: (message) => this.warnings.push(message) });
  }

  private async model(amounts: Amounts | undefined): Promise<ModelFile | undefined> {
    const { uploads, defaultDiscount, ...question } = this.request;
    const read = (more: ProblemOptions): Promise<ModelFile | undefined> =>
      this.open("model", (file, options) => {
        const companions = companionsAmong(file, uploads.model?.beside ?? []).map((source) => ({
          name: source.name,
          source,
        }));
        const defaultEvents = uploads.events && "uniform";
        return readProblem(file, { ...options, ...question, ...more, companions, amounts, defaultEvents });
      });
    const earlier = [...this.warnings];
    // With a default discount, a model checker's file would not ask for its question, nor list its labels.
    const problem = await read({}).catch((error: Error) => {
      if (!/--discount/.test(error.message)) throw error;
      this.warnings = earlier;
      return read({ defaultDiscount });
    });
    if (!problem) return undefined;
    const mdp = await this.open("events", (file, options) => readEvents(file, problem.mdp, options));
    return { ...problem, mdp: mdp ?? problem.mdp };
  }

  private async modelWithLog(): Promise<Pick<Problem, keyof ModelFile & keyof Problem> & Partial<Problem>> {
    const amounts = await this.open("amounts", readAmounts);
    const model = await this.model(amounts);
    const log = await this.open("log", (file, options) =>
      readLog(file, { ...options, mdp: model?.mdp, amounts: model ? undefined : amounts }),
    );
    if (model) return { ...model, log };
    if (!log?.cost && !log?.reward) {
      const advice =
        "Name their column with --columns, or give them as --costs FILE or --rewards FILE, or add a model.";
      throw new Error(`${this.request.uploads.log?.file.name}: The log has neither costs nor rewards. ${advice}`);
    }
    const { discount = this.request.defaultDiscount } = this.request;
    const { states, actions, initial } = log;
    const { mdp, assumptions } = modelFromLog(log, { discount, states, actions, initial });
    return { mdp, log, assumptions };
  }

  async problem(): Promise<Problem> {
    const problem = await this.modelWithLog();
    const { mdp, assumptions } = problem;
    // A baseline may take an action where a log alone never does.
    const offering = (): Mdp => (assumptions ? offerAll(mdp).mdp : mdp);
    const start = await this.open("start", (file, options) => readInitial(file, mdp, options));
    const baseline = await this.open("baseline", (file, options) => readPolicy(file, offering(), options));
    const sizes = `${formatCount(mdp.states.length, "state")} and ${formatCount(mdp.actions.length, "action")}`;
    const aim = mdp.objective === "cost" ? "minimised" : "maximised";
    return {
      ...problem,
      name: mainOf(this.request.uploads)?.file.name ?? "",
      start: start?.initial,
      baseline,
      story: `${sizes}. The ${mdp.chance ? "chance" : mdp.objective} is ${aim}.`,
      warnings: this.warnings,
    };
  }
}

export async function readUploads(request: ReadRequest): Promise<Reading> {
  const reader = new Reader(request);
  const { columns } = reader;
  try {
    return { columns, problem: await reader.problem() };
  } catch (error) {
    if (error instanceof ColumnsError) columns[reader.slot] = error.header;
    return { columns, fault: { slot: reader.slot, message: (error as Error).message } };
  }
}
