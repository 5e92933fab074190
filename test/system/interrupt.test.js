// Ctrl-C, as a real signal to the installed command. No test looks at a clock: each waits for what the command shows.
import { spawn } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, onTestFinished, test } from "vitest";
import { garnet } from "../../src/examples/index.js";
import { createMdp, simulate, solve } from "../../src/index.js";
import { root, run, temporaryFolder, userEnvironment } from "../support/shell.js";

const COMMAND = join(inject("consumer"), "node_modules/robust-mdp/dist/cli.js");
/** The progress line shows only on a terminal, and only once Ctrl-C will keep the result. */
const AS_TERMINAL = "data:text/javascript,process.stderr.isTTY=true";
const PROGRESS = /\d s, /;
const NOTICE = /Press Ctrl-C again/;
/** No search meets this tolerance, so only a signal ends it. */
const ENDLESS = "--tolerance 0 --time-limit 100000";

const { model } = garnet({ states: 40, actions: 4, successors: 6, objective: "cost" });
const mdp = createMdp(model);
const { state, action, next, probability } = model.transitions;
const costOf = (from, move) => 1 + ((3 * from + move) % 7);
const rowsOf = (share) =>
  Array.from(next, (to, row) => [
    state[row],
    action[row],
    to,
    share * probability[row],
    costOf(state[row], action[row]),
  ]);
const exits = rowsOf(1).map(([from, move, , chance, cost]) => [from, move, "end", 0.2 * chance, cost]);
const steps = Array.from(simulate(mdp, "uniform", { steps: 3000 }), ({ state, action, next }) => [
  state,
  action,
  next,
  costOf(state, action),
]);
const csv = (header, rows) => `${[header, ...rows].join("\n")}\n`;
const FILES = {
  "model.csv": csv("state,action,next_state,probability,cost", rowsOf(1)),
  "ending.csv": csv("state,action,next_state,probability,cost", [...rowsOf(0.8), ...exits]),
  "log.csv": csv("state,action,next_state,cost", steps),
};

/** Starts the command in a new folder that holds `FILES`. */
function start(line, launcher = [process.execPath, "--import", AS_TERMINAL]) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  const [program, ...flags] = launcher;
  const env = { ...userEnvironment(), TERM: "xterm", DENO_NO_UPDATE_CHECK: "1" };
  const child = spawn(program, [...flags, COMMAND, ...line.split(" ")], { cwd: folder, env });
  onTestFinished(() => {
    child.kill("SIGKILL");
    rmSync(folder, { recursive: true });
  });
  const output = { stdout: "", stderr: "" };
  for (const name in output) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  const ended = new Promise((resolve) => child.on("close", (code, signal) => resolve({ code, signal, ...output })));
  const shows = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(output.stderr) && resolve();
      child.stderr.on("data", look);
      look();
      ended.then(() => reject(new Error(`It ended before it showed ${pattern}:\n${output.stderr}${output.stdout}`)));
    });
  const read = (name) => readFileSync(join(folder, name), "utf8");
  const written = () => readdirSync(folder).filter((name) => !(name in FILES));
  return { child, ended, shows, read, written, folder };
}

/** Presses Ctrl-C once the run is under way. */
async function interrupt(line) {
  const command = start(line);
  await command.shows(PROGRESS);
  command.child.kill("SIGINT");
  const { code, stdout, stderr } = await command.ended;
  expect(code, stderr).toBe(130);
  expect(stderr).toMatch(NOTICE);
  return { ...command, stdout, stderr };
}

const SHARED = `--set l2 --scope model ${ENDLESS}`;
const transitions = rowsOf(1).map(([state, action, next, probability, cost]) => ({
  state,
  action,
  next,
  probability,
  cost,
}));

describe.skipIf(process.platform === "win32")("Ctrl-C", () => {
  test("prints the best result so far, and writes its policy and its report", async () => {
    const question = `model.csv --discount 0.9 --radius 0.5 --set l2 --scope model`;
    const command = await interrupt(`solve ${question} ${ENDLESS} --json --out policy.csv --report report.html`);
    const { status, bounds } = JSON.parse(command.stdout);
    expect(status).toBe("stopped");
    expect(command.written()).toEqual(["policy.csv", "report.html"]);
    expect(command.read("report.html")).toMatch(/stopped early.*<\/html>/s);
    const again = `evaluate ${question} --policy policy.csv --method frank-wolfe --json`.split(" ");
    const { value } = JSON.parse(await run(process.execPath, [COMMAND, ...again], { cwd: command.folder }));
    expect(bounds.upper).toBeGreaterThanOrEqual(value);
    // No set is worse than its hull.
    const hull = solve(createMdp({ discount: 0.9, transitions }), { kind: "l2", radius: 0.5, scope: "state" });
    expect(bounds.lower).toBeLessThanOrEqual(hull.bounds.upper);
  });

  test.each([
    ["evaluate", `evaluate model.csv --discount 0.9 --policy uniform --radius 0.5 ${SHARED}`],
    // With a smooth ball, this search soon has nothing left to try.
    ["discount 1", `solve ending.csv --discount 1 --set l1 --radius 0.35 --scope model ${ENDLESS}`],
    ["a log's set", `solve --log log.csv --discount 0.9 ${ENDLESS}`],
  ])("stops %s", async (_, line) => {
    expect((await interrupt(line)).stdout).toMatch(/Bounds +\d.* to \d.*Status +stopped by Ctrl-C/s);
  });

  test("stops a horizon, and says that the values cover only its last steps", async () => {
    const horizon = 1e9;
    const { stdout, read } = await interrupt(
      `solve model.csv --horizon ${horizon} --set l1 --radius 0.1 --json --report report.html`,
    );
    const { status, bounds } = JSON.parse(stdout);
    expect(status).toBe("stopped");
    // Every step costs from 1 to 7, and the best policy pays neither all the time.
    expect([bounds.lower <= horizon, bounds.upper >= 6 * horizon]).toEqual([true, true]);
    expect(read("report.html")).toMatch(/only the last steps/);
  });

  test.each([
    [1, ["stopped"]],
    [2, ["stopped", "stopped"]],
  ])("stops a list on %d workers, and names the runs that had not begun", async (workers, statuses) => {
    const line = `solve model.csv --discount 0.9 --radius 0.5,0.6,0.7 ${SHARED} --workers ${workers} --json`;
    const { stdout, stderr } = await interrupt(line);
    expect(JSON.parse(stdout).map(({ status }) => status)).toEqual(statuses);
    expect(stderr).toMatch(`There is no result for radius ${workers === 1 ? "0.6, 0.7" : "0.7"}.`);
  });

  test.each(["learn", "certify --policy uniform"])("leaves %s with a guarantee", async (task) => {
    const line = `${task} --log log.csv --discount 0.9 ${ENDLESS} --json --out policy.csv --report report.html`;
    const { stdout, written } = await interrupt(line);
    const { status, guarantee, estimate } = JSON.parse(stdout);
    expect(status).toBe("stopped");
    expect(guarantee).toBeGreaterThan(estimate);
    expect(written()).toEqual(["policy.csv", "report.html"]);
  });

  test("a second time ends the command, whatever it is doing, and leaves no file behind", async () => {
    const pipe = join(temporaryFolder(), "pipe");
    onTestFinished(() => rmSync(join(pipe, ".."), { recursive: true }));
    await run("mkfifo", [pipe]);
    // No one reads the report, so the command waits with the policy still in its temporary file.
    const command = start(`solve model.csv --discount 0.9 --radius 0.5 ${SHARED} --out policy.csv --report ${pipe}`);
    await command.shows(PROGRESS);
    command.child.kill("SIGINT");
    await expect.poll(command.written, { timeout: 100_000 }).toEqual([expect.stringMatching(/\.tmp$/)]);
    command.child.kill("SIGINT");
    expect(await command.ended).toMatchObject({ signal: "SIGINT", stdout: "" });
    expect(command.written()).toEqual([]);
  });

  test("a second time ends a solver that does not answer", async () => {
    // The main thread hangs as it draws the progress line.
    const hang = `${AS_TERMINAL};const{writeSync}=await import("node:fs");process.stderr.write=text=>{writeSync(2,text);for(;;);}`;
    const line = `solve model.csv --discount 0.9 --radius 0.5 ${SHARED} --out policy.csv`;
    const { child, ended, shows, written } = start(line, [process.execPath, "--import", hang]);
    await shows(PROGRESS);
    child.kill("SIGINT");
    await shows(NOTICE);
    // One that follows the first very closely counts as its echo, so press until it ends.
    const pressing = setInterval(() => child.kill("SIGINT"), 300);
    expect(await ended.finally(() => clearInterval(pressing))).toMatchObject({ signal: "SIGINT", stdout: "" });
    expect(written()).toEqual([]);
  });

  test("while a file is being read just exits", async () => {
    const { child, ended, written } = start("solve - --discount 0.9 --out policy.csv");
    // This is more than a pipe holds, so the write ends only once the command is reading.
    const rows = "0,0,0,0,1\n".repeat(200_000);
    await new Promise((resolve) => child.stdin.write(FILES["model.csv"] + rows, resolve));
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ signal: "SIGINT", stdout: "" });
    expect(written()).toEqual([]);
  });

  test("works in Deno", async () => {
    const preload = join(inject("consumer"), "as-terminal.js");
    writeFileSync(preload, 'Object.defineProperty(process.stderr, "isTTY", { value: true });');
    // The script in .bin would not pass a signal on.
    const binary = await run(join(root, "node_modules/.bin/deno"), ["eval", "console.log(Deno.execPath())"]);
    const deno = [binary.trim(), "run", "--allow-all", "--preload", preload];
    const { child, ended, shows } = start(`solve model.csv --discount 0.9 --radius 0.5 ${SHARED}`, deno);
    await shows(PROGRESS);
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ code: 130, stdout: expect.stringMatching(/stopped by Ctrl-C/) });
  });
});
