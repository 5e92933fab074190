// The commands `evaluate` and `solve`.
import { basename } from "node:path";
import type { Task } from "../criterion/criterion.js";
import { writePolicy } from "../formats/index.js";
import { checkOutputFlags, Delivery } from "./delivery.js";
import { type AnswerFlags, check } from "./flags.js";
import { Inputs } from "./inputs.js";
import { Interrupt } from "./interrupt/index.js";
import { formatJson } from "./json.js";
import { adviceOn, costNotes, logFacts, logNotes } from "./log-summary.js";
import { checkQuestionFlags } from "./question-flags.js";
import { chooseOptions, type Run, runStudy } from "./run.js";
import { stopNotes } from "./stop-notes.js";
import { loadStudy, type Study } from "./study.js";
import { formatSummary } from "./summary.js";
import { checkSetFlags } from "./uncertainty.js";

function checkListFlags({ radius, confidence, workers, json, kernel, out }: AnswerFlags): void {
  const several = ((radius ?? confidence)?.length ?? 1) > 1;
  if (kernel && !json) throw check.error("--kernel adds to the JSON output. Add --json.");
  if (workers && !several)
    throw check.error("--workers needs a list in --radius or --confidence: one run takes one thread.");
  if (out && several)
    throw check.error("--out writes one policy, but a list gives several. Choose one value, or use --json.");
}

async function formatReport(study: Study, runs: readonly Run[], inputs: Inputs): Promise<string> {
  const { name, mdp, task, assumptions } = study;
  const [{ confidence, uncertainty: first }] = runs;
  // The report explains a confidence set itself, but cannot tell that a hull came from one.
  const explained = confidence ? [...assumptions, ...costNotes(study, confidence)] : [];
  const notes = confidence && confidence !== first ? logNotes(study, confidence) : explained;
  const { renderReport } = await import("../report/index.js");
  return renderReport({
    mdp,
    task,
    runs: runs.map(({ result, uncertainty, progress, parameters }) => ({ result, uncertainty, progress, parameters })),
    nature: study.nature,
    title: basename(name),
    notes: [...stopNotes(study, runs), ...adviceOn(study, runs), ...notes, ...inputs.warnings],
  });
}

export async function runAnswer(task: Task, model: string | undefined, flags: AnswerFlags): Promise<void> {
  checkSetFlags(flags);
  checkQuestionFlags(model, flags);
  checkOutputFlags(flags);
  checkListFlags(flags);
  const options = chooseOptions(flags);
  const inputs = new Inputs(model, flags);
  const delivery = new Delivery(flags, inputs.paths);
  const study = await loadStudy(task, inputs, flags);
  const interrupt = new Interrupt();
  const runs = await runStudy(study, { ...options, nature: study.nature }, flags, interrupt).catch((error: unknown) => {
    throw inputs.blame(error);
  });
  const [{ result, confidence }] = runs;
  await delivery.send(
    {
      policy: () => writePolicy(result),
      report: () => formatReport(study, runs, inputs),
      json: () =>
        formatJson(
          runs.map((run) => ({ result: run.result, facts: { ...logFacts(study, run), parameters: run.parameters } })),
          { asList: study.cases.length > 1, withKernel: flags.kernel === true },
        ),
      summary: () => formatSummary(study, runs),
      notes: () => [
        ...stopNotes(study, runs),
        ...(confidence ? [...adviceOn(study, runs), ...logNotes(study, confidence)] : []),
      ],
    },
    interrupt,
  );
}
