// Bundles the playground and serves it to this machine only: npm run playground [-- PORT]
import { context } from "esbuild";
import { bundling, embedWorker } from "../build/bundling.mjs";

const [given] = process.argv.slice(2);
if (given !== undefined && !(/^\d+$/.test(given) && Number(given) < 65536)) {
  console.error(`The port must be a whole number below 65536, but it is "${given}".`);
  process.exit(2);
}

const bundle = await context({
  ...bundling,
  entryPoints: ["playground/main.ts"],
  outdir: "playground/public",
  splitting: true,
  write: false,
  plugins: [embedWorker],
});
try {
  const port = given === undefined ? undefined : Number(given);
  const server = await bundle.serve({ host: "127.0.0.1", port, servedir: "playground/public" });
  console.log(`The playground is at http://127.0.0.1:${server.port}/ (Ctrl+C ends it)`);
} catch (error) {
  console.error(`The playground could not start: ${(error as Error).message}`);
  process.exit(2);
}
