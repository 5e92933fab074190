// Ties the controls and the files to the runs and their answers.
import { writePolicy } from "../src/formats/write.js";
import { Figures } from "../src/report/figures.js";
import { formatNumber } from "../src/report/numbers.js";
import { forPage } from "./advice.js";
import { inBackground } from "./background.js";
import { offerControls, refreshControls } from "./controls.js";
import { EXAMPLES, example } from "./examples.js";
import { Files } from "./files.js";
import { Learning } from "./learning.js";
import { drawLearning } from "./learning-view.js";
import { download, element, fill, offer } from "./page.js";
import type { Problem } from "./problem.js";
import { readDataQuestion, readSetQuestion } from "./question.js";
import { DIGITS, drawParts, markStale } from "./results.js";
import type { Watcher } from "./run.js";
import { Search } from "./search.js";
import { drawSearch } from "./search-view.js";

/** Milliseconds between a change and its run, so that a moving slider does not start one for each stop. */
const SETTLE = 60;
/** The choice of the user's files among the examples. */
const OWN = "own";

/** Undefined while the files are being read, or have a fault. */
let problem: Problem | undefined;
/** The problem that the controls were last set for. */
let controlled: Problem | undefined;
let run: Search | Learning | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
/** Present while a report is being written. */
let reporting: AbortController | undefined;

const isBusy = (): boolean => element("results").classList.contains("busy");

function setStatus(text: string, busy = false): void {
  fill("status", text);
  fill("progress", undefined);
  fill("run", busy ? "Cancel" : "Run again");
  element("results").classList.toggle("busy", busy);
}

function offerDownloads(): void {
  element("download-policy").disabled = !run?.policy;
  element("download-report").disabled = !(run instanceof Learning ? run.certificate : run?.policy);
  fill("download-report", reporting ? "Cancel report" : "Download report");
}

const watcher: Watcher = {
  onAnswer(): void {
    if (run instanceof Search) drawSearch(run);
    else if (run) drawLearning(run);
    offerDownloads();
  },
  onProgress(progress): void {
    const figures = new Figures({ ...progress, status: "bounded", nominalValue: progress.value });
    const subject = "stage" in progress && progress.stage === "improvement" ? "gain " : "";
    fill("progress", `${subject}${figures.bounds(DIGITS)} after ${progress.seconds.toFixed(1)} s`);
  },
};

async function start(given: Problem): Promise<void> {
  const began = performance.now();
  let current: typeof run;
  try {
    current =
      element("kind").value === "learn"
        ? new Learning(given, readDataQuestion(given), watcher)
        : new Search(given, readSetQuestion(given), watcher);
    run = current;
    await current.start();
    if (run !== current) return;
    watcher.onAnswer();
    if (!current.cancelled) setStatus(`Solved in ${formatNumber((performance.now() - began) / 1000, 2)} s`);
    else setStatus(current.policy ? "Cancelled. This is the best answer so far" : "Cancelled");
  } catch (error) {
    if (run !== current) return;
    dropRun();
    drawParts({});
    fill("error", forPage((error as Error).message));
    setStatus("Not solved");
  }
}

function dropRun(): void {
  clearTimeout(timer);
  run?.drop();
  reporting?.abort();
  run = reporting = undefined;
  fill("error", undefined);
  offerDownloads();
}

function update(): void {
  if (!problem) return;
  dropRun();
  refreshControls(problem);
  markStale(true);
  setStatus("Solving…", true);
  timer = setTimeout(start, SETTLE, problem);
}

function cancel(): void {
  clearTimeout(timer);
  files.stop();
  run?.cancel();
  if (run) setStatus("Cancelling…", true);
  else setStatus("Cancelled");
}

/** Without a problem the page has no answer, and no settings to offer. */
function adopt(next: Problem | undefined): void {
  problem = next;
  fill("story", next?.story);
  element("settings").hidden = !next;
  if (next?.name !== controlled?.name) drawParts({});
  if (!next) return;
  offerControls(next, controlled, element("example").value === OWN);
  controlled = next;
  update();
}

const files = new Files({
  onReading(): void {
    offer("example", OWN, true);
    element("example").value = OWN;
    dropRun();
    adopt(undefined);
    setStatus("Reading…", true);
  },
  onRead(read): void {
    if (read) adopt(read);
    else setStatus("Not read");
  },
  onEmpty(): void {
    offer("example", OWN, false);
    element<HTMLSelectElement>("example").selectedIndex = 0;
    chooseExample();
  },
});

function chooseExample(): void {
  const key = element("example").value;
  if (key === OWN) return void files.read();
  files.hide();
  adopt(example(key));
}

async function downloadReport(): Promise<void> {
  const request = run?.report;
  if (reporting || !request) return reporting?.abort();
  const controller = new AbortController();
  reporting = controller;
  offerDownloads();
  try {
    download("report.html", "text/html", await inBackground("report", request, controller.signal));
  } catch (error) {
    if (!controller.signal.aborted) fill("error", `The report could not be written. ${(error as Error).message}`);
  }
  if (reporting === controller) reporting = undefined;
  offerDownloads();
}

element("example").prepend(...Object.entries(EXAMPLES).map(([key, [name]]) => new Option(name, key)));
element<HTMLSelectElement>("example").selectedIndex = 0;
element("example").addEventListener("change", chooseExample);
// The slider acts as it moves, and a field that is typed in once it is done. A file's box has its own listener.
element("radius").addEventListener("input", update);
element("settings").addEventListener("change", ({ target }) => {
  if (!["range", "file"].includes((target as HTMLInputElement).type)) update();
});
element("effort").addEventListener("change", update);
element("discount").addEventListener("change", () => {
  const { validity, valueAsNumber } = element("discount");
  const isOwn = element("example").value === OWN;
  if (validity.valid) files.noteDiscount(valueAsNumber, isOwn);
});
element("run").addEventListener("click", () => (isBusy() ? cancel() : problem ? update() : files.read()));
element("download-report").addEventListener("click", downloadReport);
element("download-policy").addEventListener("click", () => {
  if (run?.policy) download("policy.csv", "text/csv", writePolicy(run.policy));
});
document.addEventListener("submit", (event) => event.preventDefault());
Files.guardPage();
chooseExample();
