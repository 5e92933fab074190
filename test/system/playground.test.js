import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { gridWorld } from "../../src/examples/index.js";
import { readPolicy, readProblem } from "../../src/formats/index.js";
import { createMdp, solve } from "../../src/index.js";
import { parquet, workbook } from "../formats/packed.js";
import { root } from "../support/shell.js";
import { launch } from "./support/browser.js";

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
const status = (text) => page.locator("#status", { hasText: text }).waitFor();
const figure = async (id) => Number((await page.textContent(`#${id} .figures b`)).replace("−", "-"));
const focused = () => page.evaluate(() => document.activeElement.id);

async function drop(id, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent(`#${id}`, "drop", { dataTransfer });
  await page.locator("#notes, #file-error").getByText(name).first().waitFor();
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
  for (const key of ["Tab", "ArrowUp", "Tab", "ArrowLeft", "Tab", "ArrowRight"]) await page.keyboard.press(key);
  await status("Solved");
  const expected = solve(grid, { kind: "l1", scope: "state", radius: Number(await page.textContent("#radius-text")) });
  expect(await figure("chosen")).toBeCloseTo(expected.value, 2);

  for (let step = 0; step < 10 && (await focused()) !== "download-policy"; step++) await page.keyboard.press("Tab");
  const policy = await readPolicy(await downloaded(() => page.keyboard.press("Enter")), grid);
  expect(policy).toEqual(expected.policy.map((row) => row.map((share) => expect.closeTo(share, 9))));

  const rest = [];
  for (let step = 0; step < 5; step++) rest.push(await page.keyboard.press("Tab").then(focused));
  expect(rest).toEqual(["example", "discount", "effort", "model-file", "log-file"]);
});

test("solves a dropped model, then with its log, and writes a report", async () => {
  await page.check("[name=scope][value=pair]");
  await drop("model-file", "machine.csv", example("machine.csv"));
  await status("Solved");
  const { mdp } = await readProblem(example("machine.csv"), { discount: 0.9 });
  expect(await figure("rival")).toBeCloseTo(solve(mdp).value, 1);

  await drop("log-file", "machine-log.csv", example("machine-log.csv"));
  await answered();
  expect(await page.inputValue("#kind")).toBe("log");
  expect(await downloaded(() => page.click("#download-report"))).toContain("at 95% confidence");
});

test("solves a log alone, and shows labels as text", async () => {
  const rows = ["<b>a</b>,go,<b>a</b>,1", "<b>a</b>,go,b,1", "b,go,<b>a</b>,0"];
  await drop("log-file", "steps.csv", ["state,action,next_state,cost", ...rows].join("\n"));
  await answered();
  expect(await page.locator("#chosen tbody td:first-child").allTextContents()).toEqual(["<b>a</b>", "b"]);
});

test("reads a workbook of matrices with its rewards, and a Parquet log", async () => {
  const choose = (id, name, buffer) => page.setInputFiles(`#${id}`, { name, mimeType: "", buffer });
  const matrix = [
    ["", "up", "down"],
    ["up", 0.5, 0.5],
    ["down", 0, 1],
  ];
  await choose("model-file", "chain.xlsx", await workbook({ chain: matrix }));
  await page.locator("#file-error", { hasText: "chain.xlsx has no costs or rewards" }).waitFor();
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
  await page.locator("#notes").getByText("Log: log.parquet").waitFor();
  expect(await page.isVisible("#amounts-zone")).toBe(false);
});

test("explains a bad file or discount, and recovers", async () => {
  await drop("model-file", "short.csv", "state,action,next_state,probability,cost\na,go,a,0.5,1\na,go,b,0.25,1\n");
  expect(await page.textContent("#file-error")).toContain("0.75");
  expect(await page.locator(".grid").count()).toBe(2);
  for (const [discount, outcome] of [
    ["1", "Not solved"],
    ["0.5", "Solved in"],
  ]) {
    await page.fill("#discount", discount);
    await page.keyboard.press("Tab");
    await status(outcome);
    expect(await page.isVisible("#error")).toBe(discount === "1");
  }
});

test("cancels a long run, and keeps its best answer", async () => {
  await page.selectOption("#example", "8");
  await page.selectOption("#effort", "60");
  await page.locator("#radius").press("End");
  for (let step = 0; step < 5; step++) await page.keyboard.press("ArrowLeft");
  await answered();
  await page.getByRole("button", { name: "Cancel" }).click();
  await status("Cancelled. This is the best answer so far");
  expect(await page.textContent("#chosen")).toContain("the optimum is");
});

test("fits a phone", async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  for (const name of ["8", "machine"]) {
    await page.selectOption("#example", name);
    await answered();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
});

test("opens a model checker's files, and answers a property", async () => {
  await page.setInputFiles(
    "#model-file",
    ["bridge.lab", "bridge.srew", "bridge.tra"].map((name) => join(root, "examples", name)),
  );
  await page.locator("#notes").getByText("bridge.tra").first().waitFor();
  await page.click("#question summary");
  const ask = async (property, words) => {
    await page.fill("#property", property);
    await page.press("#property", "Tab");
    await page.locator("#headline:not(.stale)", { hasText: words }).waitFor();
  };
  await ask('Pmaxmin=? [ F<=2 "home" ]', "chance of reaching the goal within 2 steps");
  expect(await figure("chosen")).toBeCloseTo(0.7, 3);
  await ask('Pmaxmax=? [ F<=2 "home" ]', "In the best case");
  expect(await figure("chosen")).toBeCloseTo(0.9, 3);
  await ask('Rmaxmax=? [ F "home" ]', "∞");
  expect(await page.innerHTML("#results")).not.toContain("NaN");
});
