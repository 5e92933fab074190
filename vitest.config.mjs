import { defineConfig } from "vitest/config";
import { scriptImport, scriptModule } from "./build/worker-script.mjs";

const embedWorker = {
  name: "embed-worker",
  resolveId: (specifier) => (scriptImport.test(specifier) ? "\0worker-script" : null),
  load: (id) => (id === "\0worker-script" ? scriptModule() : null),
};

export default defineConfig({
  plugins: [embedWorker],
  test: { include: ["test/**/*.test.{js,ts}"], testTimeout: 120_000 },
});
