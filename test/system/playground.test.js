import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { gridWorld, inventory, reachAvoidGrid } from "../../src/examples/index.js";
import { readLog, readPolicy, readProblem } from "../../src/formats/index.js";
import { createMdp, learn, solve } from "../../src/index.js";
import { parquet, workbook } from "../formats/packed.js";
import { root } from "../support/shell.js";
import { launch, overflows, WIDTHS } from "./support/browser.js";

const grid = createMdp(gridWorld().model);
const example = (name) => readFileSync(join(root, "examples", name), "utf8");
let server;
let address;
let browser;
let page;
let faults;

beforeAll(async () => {
  const options = { cwd: root, detached: true, stdio: ["ignore", "pipe", "inherit"] };
  server = spawn("npm", ["run", "--silent", "playground", "--", "0"], options);
  const [line] = await once(server.stdout, "data");
  [address] = String(line).match(/http:\/\/127\.0\.0\.1:\d+\//);
  browser = await launch();
});
afterAll(async () => {
  process.kill(-server.pid);
  await browser?.close();
});

beforeEach(async () => {
  page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  faults = [];
  page.on("pageerror", (error) => faults.push(error));
  page.on(
    "request",
    (request) => /^(blob:)?http:\/\/127\.0\.0\.1|^data:/.test(request.url()) || faults.push(request.url()),
  );
  await page.goto(address);
  await answered();
});
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

const answered = () => page.waitForSelector("#download-policy:enabled");
const settled = () => page.waitForSelector("#results:not(.busy)");
const text = (id) => page.innerText(`#${id}`);
const fact = (name) => page.locator(`#facts dt:text-is("${name}") + dd`).innerText();
const status = (hasText) => page.locator("#status", { hasText }).waitFor();
const figure = async (id) => Number((await page.textContent(`#${id} .figures b`)).replace("−", "-"));
const focused = () => page.evaluate(() => document.activeElement.id);

async function drop(id, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([name, content]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], name));
      return transfer;
    },
    [name, content],
  );
  await page.dispatchEvent(`#${id}`, "drop", { dataTransfer });
  await settled();
}

async function choose(id, name, buffer) {
  await page.setInputFiles(`#${id}`, { name, mimeType: "", buffer });
  await settled();
}

async function select(selector, value) {
  await page.selectOption(selector, value);
  await settled();
}

async function type(selector, value) {
  await page.fill(selector, value);
  await page.press(selector, "Tab");
  await settled();
}

async function readAs(columns) {
  for (const [role, label] of Object.entries(columns)) await page.selectOption(`#picker [name=${role}]`, { label });
  await page.getByRole("button", { name: "Read it this way" }).click();
  await settled();
}

/** The headline's promise is the certificate's, rounded outward. */
async function expectGuarantee({ guarantee }) {
  const shown = Number((await page.textContent("#headline .chosen")).replace("at most ", ""));
  expect(shown).toBeGreaterThanOrEqual(guarantee);
  expect(shown).toBeLessThan(1.002 * guarantee);
}

async function downloaded(act) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  return readFileSync(await download.path(), "utf8");
}

test("shows the GridWorld's non-rectangular answer beside its hull's", async () => {
  await status("Solved");
  const radius = Number(await page.textContent("#radius-text"));
  expect(await figure("rival")).toBeCloseTo(solve(grid, { kind: "l2", radius }).value, 2);
  expect(await figure("chosen")).toBeLessThan(await figure("rival"));
  expect(await figure("chosen")).toBeGreaterThan(solve(grid).value);
  expect(await page.locator(".grid > g:has(rect):has(path)").count()).toBe(50);
});

test("works by keyboard, from the set to the download", async () => {
  const order = [];
  for (let step = 0; step < 4; step++) order.push(await page.keyboard.press("Tab").then(focused));
  expect(order).toEqual(["example", "model-file", "log-file", "kind"]);
  for (const key of ["ArrowUp", "Tab", "ArrowLeft", "Tab", "ArrowRight"]) await page.keyboard.press(key);
  await status("Solved");
  const expected = solve(grid, { kind: "l1", scope: "state", radius: Number(await page.textContent("#radius-text")) });
  expect(await figure("chosen")).toBeCloseTo(expected.value, 2);

  for (let step = 0; step < 10 && (await focused()) !== "download-policy"; step++) await page.keyboard.press("Tab");
  const policy = await readPolicy(await downloaded(() => page.keyboard.press("Enter")), grid);
  expect(policy).toEqual(expected.policy.map((row) => row.map((share) => expect.closeTo(share, 9))));
});

test("solves a dropped model, then with its log, and writes a report", async () => {
  await page.check("[name=scope][value=pair]");
  await drop("model-file", "machine.csv", example("machine.csv"));
  await status("Solved");
  const { mdp } = await readProblem(example("machine.csv"), { discount: 0.9 });
  expect(await figure("rival")).toBeCloseTo(solve(mdp).value, 1);

  await drop("log-file", "machine-log.csv", example("machine-log.csv"));
  await answered();
  expect(await page.inputValue("#kind")).toBe("learn");
  await expectGuarantee(learn(await readLog(example("machine-log.csv"), { mdp }), { mdp, baseline: "logged" }));
  expect(await downloaded(() => page.click("#download-report"))).toContain("with 95% confidence");
});

test("learns from a gzipped log alone, with its level, start and baseline in view", async () => {
  await choose("log-file", "steps.csv.gz", gzipSync(example("machine-log.csv")));
  const log = await readLog(example("machine-log.csv"));
  const grounds = () => Promise.all(["Level", "Start", "Baseline"].map(fact));
  expect(await grounds()).toEqual(["95% confidence", "uniform over all states", "the policy in the log"]);
  await expectGuarantee(learn(log, { discount: 0.9, baseline: "logged" }));
  expect(await overflows(page)).toEqual([]);

  await select("#level", "0.8");
  await select("#baseline", "none");
  await select("#start", "state");
  await type("#start-state", "R9");
  expect(await text("error")).toContain('There is no state "R9"');
  await type("#start-state", "R1");
  expect(await grounds()).toEqual(["80% confidence", "state R1", "none"]);
  const initial = log.states.map((state) => Number(state === "R1"));
  await expectGuarantee(learn(log, { discount: 0.9, level: 0.8, initial }));
});

test("asks for the columns that it does not know, and lets a wrong guess be changed", async () => {
  const [, ...rows] = example("machine-log.csv").trim().split("\n");
  await drop(
    "log-file",
    "shop.csv",
    ["<i>wear</i>,action,later,cost,bill", ...rows.map((row) => `${row},1`)].join("\n"),
  );
  expect(await text("file-error")).toContain("has no state column");
  expect(await overflows(page)).toEqual([]);
  await readAs({ state: "<i>wear</i>", next_state: "later" });
  expect(await page.isVisible("#picker")).toBe(false);
  await expectGuarantee(learn(await readLog(example("machine-log.csv")), { discount: 0.9, baseline: "logged" }));

  await page.getByRole("button", { name: "Columns of shop.csv" }).click();
  expect(await page.textContent("#picker [name=cost] option:checked")).toBe("cost (guessed)");
  await readAs({ cost: "bill" });
  // Every step now costs 1.
  expect(await text("headline")).toContain("The estimate is 10.");
});

test("has the inventory and the reach-avoid grid as examples, and reads a file of events", async () => {
  await select("#example", "reach-avoid");
  const { model, uncertainty } = reachAvoidGrid();
  expect(await figure("chosen")).toBeCloseTo(solve(createMdp(model), uncertainty).value, 3);
  expect(await page.locator("#chosen .grid text", { hasText: "pit" }).count()).toBe(model.avoid.length);
  await select("#kind", "l1");
  expect(await figure("chosen")).toBeCloseTo(solve(createMdp(model), { kind: "l1", radius: 0.2 }).value, 3);

  await select("#example", "inventory");
  const shop = createMdp(inventory({ capacity: 20, observations: 60 }).model);
  expect(await figure("chosen")).toBeCloseTo(solve(shop, { kind: "likelihood", level: 0.95 }).value, 0);

  await drop("model-file", "inventory.csv", example("inventory.csv"));
  expect(await text("file-error")).toContain("Drop it on the box for events");
  await drop("events-file", "demand.csv", example("demand.csv"));
  expect(await fact("Level")).toBe("95% confidence, from 90 observations");
});

test("makes no headline of rounding noise", async () => {
  // A radius for each pair cuts off both ways to the reward, and a shared one does not.
  const step = (from, to) => [`${from},go,${to},0.1,0`, `${from},go,lost,0.9,0`];
  const rows = [...step("a", "won"), ...step("b", "won"), "won,go,lost,1,100", "lost,go,lost,1,0"];
  await drop("model-file", "odds.csv", ["state,action,next_state,probability,reward", ...rows].join("\n"));
  await drop("start-file", "start.csv", "state,probability\na,0.5\nb,0.5\n");
  await page.fill("#radius", "16");
  await settled();
  expect(await text("radius-text")).toBe("0.15");
  expect(await text("headline")).toMatch(/is at least \d\.\d+\. The set’s rectangular hull gives about 0\.$/);
  expect(await text("results")).not.toMatch(/e−\d|100%/);
  expect(await overflows(page)).toEqual([]);
});

test("shows long labels as text, within their cards", async () => {
  const [first, second] = ["<b>a</b>", "awaiting_the_second_inspection_of_the_northern_plant".repeat(2)];
  const rows = [`${first},${second},${first},1`, `${first},${second},${second},1`, `${second},go,${first},0`];
  await drop("log-file", `${second}.csv`, ["state,action,next_state,cost", ...Array(50).fill(rows).flat()].join("\n"));
  expect(await page.locator("#chosen tbody td:first-child").allTextContents()).toEqual([first, second]);
  expect(await overflows(page)).toEqual([]);
});

test("reads a workbook of matrices with its rewards, and a Parquet log", async () => {
  const matrix = [
    ["", "up", "down"],
    ["up", 0.5, 0.5],
    ["down", 0, 1],
  ];
  await choose("model-file", "chain.xlsx", await workbook({ chain: matrix }));
  expect(await text("file-error")).toContain("Drop them on the box for costs or rewards");
  await drop("amounts-file", "rewards.csv", "state,reward\nup,1\ndown,0\n");
  await answered();
  expect(await page.locator("#chosen tbody td:first-child").allTextContents()).toEqual(["up", "down"]);
  await choose(
    "log-file",
    "log.parquet",
    parquet([
      ["state", "next"],
      ["up", "up"],
      ["up", "down"],
    ]),
  );
  expect(await fact("Data")).toMatch(/^2 observations/);
});

test("explains a bad file or discount, and recovers", async () => {
  await drop("model-file", "short.csv", "state,action,next_state,probability,cost\na,go,a,0.5,1\na,go,b,0.25,1\n");
  expect(await page.textContent("#file-error")).toContain("0.75");
  expect(await text("headline")).toBe("");
  await page.getByRole("button", { name: "Remove short.csv" }).click();
  await type("#discount", "1.5");
  expect(await text("error")).toBe("The discount must be a number from 0 to 1.");
  await type("#discount", "0.5");
  expect(await page.isVisible("#error")).toBe(false);
  expect(await page.locator(".grid").count()).toBe(2);
});

test("cancels a long run, and keeps its best answer", async () => {
  await page.selectOption("#example", "large-grid");
  await page.selectOption("#effort", "60");
  await page.locator("#radius").press("End");
  for (let step = 0; step < 5; step++) await page.keyboard.press("ArrowLeft");
  await answered();
  await page.getByRole("button", { name: "Cancel" }).click();
  await status("Cancelled. This is the best answer so far");
  expect(await page.textContent("#chosen")).toContain("the optimum is");
});

test("cancels the reading of a file, and reads it again on request", async () => {
  // The worker that reads never arrives, so only the button can end the wait.
  await page.route("**/worker.js", () => undefined, { times: 1 });
  await page.setInputFiles("#log-file", join(root, "examples/machine-log.csv"));
  await status("Reading");
  await page.getByRole("button", { name: "Cancel" }).click();
  await status("Cancelled");
  await page.getByRole("button", { name: "Run again" }).click();
  await status("Solved");
});

test("fits every example on a desk and a phone, where the choice of problem comes first", async () => {
  for (const name of ["large-grid", "reach-avoid", "inventory", "machine"]) {
    await page.selectOption("#example", name);
    await answered();
    expect(await overflows(page), name).toEqual([]);
  }
  await page.setViewportSize({ width: WIDTHS.phone, height: 740 });
  const [problem, results] = await Promise.all(["#problem", "#results"].map((id) => page.locator(id).boundingBox()));
  expect(problem.y + problem.height).toBeLessThan(Math.min(740, results.y));
});

test("opens a model checker's files, and answers a property", async () => {
  await page.setInputFiles(
    "#model-file",
    ["bridge.lab", "bridge.srew", "bridge.tra"].map((name) => join(root, "examples", name)),
  );
  await settled();
  expect(await text("file-error")).toContain("needs a question");
  const ask = async (property, words) => {
    await type("#property", property);
    expect(await text("headline")).toContain(words);
  };
  await ask('Pmaxmin=? [ F<=2 "home" ]', "chance of reaching the goal within 2 steps");
  expect(await figure("chosen")).toBeCloseTo(0.7, 3);
  await ask('Pmaxmax=? [ F<=2 "home" ]', "In the best case");
  expect(await figure("chosen")).toBeCloseTo(0.9, 3);
  await ask('Rmaxmax=? [ F "home" ]', "∞");
  expect(await page.innerHTML("#results")).not.toContain("NaN");
});
