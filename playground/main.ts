// Ties the controls to the search and the results.
import { writePolicy } from "../src/formats/index.js";
import type { Progress } from "../src/index.js";
import { html } from "../src/report/html.js";
import { formatBounds, formatNumber } from "../src/report/numbers.js";
import { offerSets, readDiscount, readQuestion, refreshControls } from "./controls.js";
import { acceptFile, download, element, fill } from "./page.js";
import { example, lacksAmounts, modelAmong, openLog, openModel, type Problem, type Upload } from "./problem.js";
import { clearResults, drawResults, markStale } from "./results.js";
import { Search } from "./search.js";

/** Milliseconds between a change and its search, so that a moving slider does not start one for each stop. */
const SETTLE = 60;

let problem: Problem;
/** The user's latest files, and the model among them that a new log belongs to. */
let own: Problem | undefined;
let ownModel: Problem | undefined;
/** The file that waits for its costs or rewards, or that has them from another. */
let unpriced: Upload | undefined;
/** The latest model, which is read again when its question changes. */
let modelUpload: Upload | undefined;
let search: Search | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
/** Counts requests for a problem, so that a slow file cannot replace a later choice. */
let requests = 0;

function setStatus(text: string, busy = false): void {
  fill("status", text);
  fill("progress", undefined);
  fill("run", busy ? "Cancel" : "Run again");
  element("results").classList.toggle("busy", busy);
}

function showProgress({ seconds, bounds }: Progress): void {
  element("progress").textContent = `${formatBounds(bounds, 4)} after ${seconds.toFixed(1)} s`;
}

async function run(): Promise<void> {
  const start = performance.now();
  let current: Search | undefined;
  try {
    current = new Search(readQuestion(problem), () => current && drawResults(current, problem.gridSize), showProgress);
    search = current;
    await current.run();
    if (search !== current) return;
    if (!current.cancelled) setStatus(`Solved in ${formatNumber((performance.now() - start) / 1000, 2)} s`);
    else setStatus(element("download-policy").disabled ? "Cancelled" : "Cancelled. This is the best answer so far");
  } catch (error) {
    if (search !== current) return;
    clearResults();
    markStale(true);
    fill("error", (error as Error).message);
    setStatus("Not solved");
  }
}

function update(): void {
  search?.drop();
  search = undefined;
  refreshControls();
  markStale(true);
  fill("error", undefined);
  setStatus("Solving…", true);
  clearTimeout(timer);
  timer = setTimeout(run, SETTLE);
}

function cancel(): void {
  clearTimeout(timer);
  search?.cancel();
  if (search) setStatus("Cancelling…", true);
  else setStatus("Cancelled");
}

function adopt(next: Problem): void {
  requests++;
  problem = next;
  element("own-option").hidden = element("own-option").disabled = !own;
  if (next === own) element("example").value = "own";
  fill("file-error", undefined);
  fill(
    "notes",
    next.notes.map((note) => html`<li>${note}</li>`),
  );
  offerSets(next);
  update();
}

/** A file that cannot be read leaves the page as it was. */
async function open(upload: Upload): Promise<void> {
  const { kind, amounts } = upload;
  const request = ++requests;
  try {
    const discount = readDiscount();
    const [property, region] = ["property", "region"].map((id) => element(id).value.trim() || undefined);
    if (kind === "model") modelUpload = upload;
    const model = problem === own && ownModel ? { ...ownModel, mdp: { ...ownModel.mdp, discount } } : undefined;
    const opened = await (kind === "model"
      ? openModel(upload, discount, { property, region })
      : openLog(upload, discount, model));
    if (request !== requests) return;
    own = opened;
    ownModel = kind === "model" ? opened : model;
    offerAmounts(amounts && upload);
    adopt(opened);
  } catch (error) {
    if (request !== requests) return;
    const waits = lacksAmounts(error as Error);
    offerAmounts(waits || amounts ? upload : undefined);
    const invitation = `${upload.file.name} has no costs or rewards. Drop a file of them on the box above.`;
    fill("file-error", waits ? invitation : (error as Error).message);
  }
}

function offerAmounts(upload: Upload | undefined): void {
  unpriced = upload;
  element("amounts-zone").hidden = !upload;
}

async function downloadReport(): Promise<void> {
  const { question, answers: { chosen: result, progress } = {} } = search ?? {};
  if (!question || !result) return;
  const notes = problem.notes;
  const { renderReport } = await import("../src/report/index.js");
  const runs = [{ result, progress, uncertainty: question.set }];
  download(
    "report.html",
    "text/html",
    renderReport({ mdp: question.mdp, task: "solve", runs, nature: question.nature, notes }),
  );
}

function chooseExample(): void {
  const name = element("example").value;
  adopt(name === "own" && own ? own : example(name === "own" ? "5" : name));
}

element("uncertainty").addEventListener("input", update);
element("discount").addEventListener("change", update);
element("effort").addEventListener("change", update);
element("example").addEventListener("change", chooseExample);
element("run").addEventListener("click", () => (element("results").classList.contains("busy") ? cancel() : update()));
element("download-report").addEventListener("click", downloadReport);
element("download-policy").addEventListener("click", () => {
  if (search?.answers.chosen) download("policy.csv", "text/csv", writePolicy(search.answers.chosen));
});
acceptFile("model-file", (files) => open(modelAmong(files)));
acceptFile("log-file", ([file]) => open({ file, kind: "log" }));
acceptFile("amounts-file", ([amounts]) => unpriced && open({ ...unpriced, amounts }));
element("question").addEventListener("change", () => modelUpload && open(modelUpload));
for (const type of ["submit", "dragover"]) document.addEventListener(type, (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  // A file that misses the boxes would otherwise replace the page.
  if (!event.defaultPrevented) fill("file-error", "Drop the file on one of the boxes above.");
  event.preventDefault();
});
chooseExample();
