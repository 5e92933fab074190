import { defineConfig } from "vitest/config";
import { scriptImport, scriptModule } from "./build/bundling.mjs";

const embedWorker = {
  name: "embed-worker",
  resolveId: (specifier) => (scriptImport.test(specifier) ? "\0worker-script" : null),
  load: (id) => (id === "\0worker-script" ? scriptModule() : null),
};

// Each of these tests starts the command or a script, so the quick run leaves them to the sweeps.
const startingProcesses = [
  "test/cli/{events,files,log,output,questions,scenarios}.test.ts",
  "test/docs/examples.test.js",
  "test/guarantee/command.test.ts",
  "test/outcomes/files.test.ts",
];

// Starting a process for each file would take longer than most files' tests.
const unit = {
  name: "unit",
  include: ["test/**/*.test.{js,ts}"],
  exclude: ["test/system", ...startingProcesses],
  testTimeout: 120_000,
  isolate: false,
  maxWorkers: "100%",
  setupFiles: "test/support/fresh-modules.js",
  // These tests use no network, and loading extra certificates can double the start of each process that they run.
  env: { NODE_EXTRA_CA_CERTS: "" },
};

// All of those files, with every seed and the long tests: see test/support/sweep.ts.
const sweeps = { ...unit, name: "sweeps", exclude: ["test/system"], env: { ...unit.env, SWEEPS: "1" } };

// These need Chromium, and the npm registry for their installs.
const system = {
  name: "system",
  include: ["test/system/*.test.js"],
  globalSetup: "test/system/support/install.js",
  testTimeout: 240_000,
  hookTimeout: 120_000,
  // Projects with different numbers of workers cannot run at the same time.
  sequence: { groupOrder: 1 },
};

export default defineConfig({
  plugins: [embedWorker],
  test: { projects: [unit, sweeps, system].map((test) => ({ extends: true, test })) },
});
