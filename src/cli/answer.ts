// The commands `evaluate` and `solve`.
import { basename } from "node:path";
import type { Task } from "../criterion/criterion.js";
import { writePolicy } from "../formats/index.js";
import { type AnswerFlags, check } from "./flags.js";
import { Inputs } from "./inputs.js";
import { formatJson } from "./json.js";
import { costNotes, logNotes } from "./log-summary.js";
import { checkDestination, type Destination, print, writeFiles } from "./outputs.js";
import { chooseOptions, type Run, runStudy } from "./run.js";
import { loadStudy, type Study } from "./study.js";
import { formatSummary } from "./summary.js";
import { printable } from "./text.js";
import { checkSetFlags } from "./uncertainty.js";

function checkOutputFlags({ radius, confidence, workers, json, kernel, out, report }: AnswerFlags): void {
  const several = ((radius ?? confidence)?.length ?? 1) > 1;
  if (/\.json(\.gz)?$/i.test(out ?? ""))
    throw check.error("--out writes CSV. Name it .csv, or use --json and redirect the output.");
  if (kernel && !json) throw check.error("--kernel adds to the JSON output. Add --json.");
  if (workers && !several)
    throw check.error("--workers needs a list in --radius or --confidence: one run takes one thread.");
  if (out && several)
    throw check.error("--out writes one policy, but a list gives several. Choose one value, or use --json.");
  if ([json, out === "-", report === "-"].filter(Boolean).length > 1) {
    throw check.error("Only one of --json, --out - and --report - can have standard output.");
  }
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
    runs: runs.map(({ result, uncertainty, progress }) => ({ result, uncertainty, progress })),
    title: basename(name),
    notes: [...notes, ...inputs.warnings],
  });
}

export async function runAnswer(task: Task, model: string | undefined, flags: AnswerFlags): Promise<void> {
  checkSetFlags(flags);
  checkOutputFlags(flags);
  const options = chooseOptions(flags);
  const inputs = new Inputs(model, flags);
  const taken = [...inputs.paths];
  const [policyFile, reportFile] = [flags.out, flags.report].map((path) => {
    if (path === undefined || path === "-") return undefined;
    const destination = checkDestination(path, taken);
    taken.push(path);
    return destination;
  });

  const study = await loadStudy(task, inputs, flags);
  const runs = await runStudy(study, options, flags).catch((error: unknown) => {
    throw inputs.blame(error);
  });

  // Everything that can fail is made before any file is replaced.
  const results = runs.map(({ result }) => result);
  const policy = flags.out === undefined ? [] : [writePolicy(results[0])];
  const report = flags.report === undefined ? [] : [await formatReport(study, runs, inputs)];
  const forPrograms = flags.json
    ? formatJson(results, flags.kernel === true)
    : flags.out === "-"
      ? policy
      : flags.report === "-" && report;
  const output = forPrograms || [formatSummary(study, runs)];
  const files: [Destination, string[]][] = [];
  if (policyFile) files.push([policyFile, policy]);
  if (reportFile) files.push([reportFile, report]);
  await writeFiles(files);
  const [{ confidence }] = runs;
  for (const note of forPrograms && confidence ? logNotes(study, confidence) : []) {
    process.stderr.write(`note: ${printable(note)}\n`);
  }
  await print(output);
}
