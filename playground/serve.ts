// Bundles the playground and serves it to this machine only: npm run playground [-- PORT]
import { rmSync } from "node:fs";
import { build, context } from "esbuild";
import { bundling, embedWorker } from "../build/bundling.mjs";

const [given] = process.argv.slice(2);
if (given !== undefined && !(/^\d+$/.test(given) && Number(given) < 65536)) {
  console.error(`The port must be a whole number below 65536, but it is "${given}".`);
  process.exit(2);
}

const outdir = "build/generated/playground";
rmSync(outdir, { recursive: true, force: true });
await build({
  ...bundling,
  entryPoints: ["playground/main.ts", "playground/worker.ts", "playground/index.html", "playground/style.css"],
  loader: { ".html": "copy", ".css": "copy" },
  outdir,
  splitting: true,
  plugins: [embedWorker],
});
try {
  const port = given === undefined ? undefined : Number(given);
  const server = await (await context({})).serve({ host: "127.0.0.1", port, servedir: outdir });
  console.log(`The playground is at http://127.0.0.1:${server.port}/ (Ctrl+C ends it)`);
} catch (error) {
  console.error(`The playground could not start: ${(error as Error).message}`);
  process.exit(2);
}
