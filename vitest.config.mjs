import { defineConfig } from "vitest/config";
import { scriptImport, scriptModule } from "./build/bundling.mjs";

const embedWorker = {
  name: "embed-worker",
  resolveId: (specifier) => (scriptImport.test(specifier) ? "\0worker-script" : null),
  load: (id) => (id === "\0worker-script" ? scriptModule() : null),
};

const unit = { name: "unit", include: ["test/**/*.test.{js,ts}"], exclude: ["test/system"], testTimeout: 120_000 };

// These need Chromium, and the npm registry for their installs.
const system = {
  name: "system",
  include: ["test/system/*.test.js"],
  globalSetup: "test/system/support/install.js",
  testTimeout: 240_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  plugins: [embedWorker],
  test: { projects: [unit, system].map((test) => ({ extends: true, test })) },
});
