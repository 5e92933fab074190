// Puts the sections together into one page.
import { requireMdp } from "../model/create.js";
import { mostOutcomes } from "../model/outcomes.js";
import { Checker, isRecord } from "../validation.js";
import { detailSections } from "./details.js";
import { frame } from "./frame.js";
import { type Content, html } from "./html.js";
import { formatCount } from "./numbers.js";
import { arrange, priceSection } from "./price.js";
import { parameterSection } from "./question.js";
import { thin } from "./select.js";
import { type Study, study } from "./study.js";
import { answerSection, convergenceSection, dataSection } from "./summary.js";
import type { ReportInput } from "./types.js";

const check = new Checker("invalid-option");
/** The most runs of a list that are shown in full. */
const MOST_RUNS = 8;

function checkInput(input: ReportInput): void {
  check.record(input, "The argument of renderReport", ["mdp", "task", "runs", "nature", "title", "notes"]);
  requireMdp(input.mdp);
  check.choice(input.task, "task", ["evaluate", "solve"]);
  if (input.nature !== undefined) check.choice(input.nature, "nature", ["adversarial", "cooperative"]);
  if (check.list(input.runs, "runs").length === 0) throw check.error("runs is empty, but a report needs a result.");
  for (const [index, run] of input.runs.entries()) {
    const place = `runs[${index}]`;
    check.record(run, place, ["result", "uncertainty", "progress", "parameters"]);
    if (!isRecord(run.result) || !isRecord(run.result.bounds) || !isRecord(run.result.kernel)) {
      throw check.error(`${place}.result must be what evaluate or solve returned.`);
    }
    check.list(run.result.policy, `${place}.result.policy`, input.mdp.states.length, "state of the model");
    check.list(run.progress ?? [], `${place}.progress`);
  }
}

function runSections(run: Study): Content {
  return [answerSection(run), parameterSection(run), detailSections(run), dataSection(run), convergenceSection(run)];
}

function listSections(runs: readonly Study[]): Content {
  const steps = arrange(runs);
  const shown = thin(steps, MOST_RUNS);
  const folds = shown.map(
    ({ run, name, text }, index) =>
      html`<details${index === shown.length - 1 && html` open`}><summary>${name} ${text}</summary>${runSections(run)}</details>`,
  );
  return [
    priceSection(steps),
    html`<h2>${shown.length < steps.length ? "Some of the runs" : "Each run"} in full</h2>`,
    folds,
  ];
}

/**
 * One self-contained HTML page that explains results in words and pictures. It has no script and loads nothing.
 * Its size does not grow with the model: a large one is shown by distributions and by its most affected states.
 */
export function renderReport(input: ReportInput): string {
  checkInput(input);
  const { mdp, task, notes = [] } = input;
  const robust = input.runs.some(({ uncertainty }) => uncertainty);
  const titles = robust
    ? input.nature === "cooperative"
      ? ["An optimistic policy", "The best case of a policy"]
      : ["A robust policy", "The worst case of a policy"]
    : ["An optimal policy", "The value of a policy"];
  const title = input.title ?? titles[task === "solve" ? 0 : 1];
  const runs = study(input);
  const size = formatCount(mdp.layout.next.length, mostOutcomes(mdp.layout) > 1 ? "outcome" : "transition");
  return frame(mdp, { title, notes, size }, runs.length === 1 ? runSections(runs[0]) : listSections(runs));
}
