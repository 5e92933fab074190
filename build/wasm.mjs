// Compiles the programs of assembly/, and writes for each a module that embeds it and the boundary that TypeScript sees.
// It does nothing where the sources are as they were. With --names the binary keeps its function names, for profilers.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describeBoundary } from "./boundary.mjs";
import { divergenceDispatch } from "./divergences.mjs";

const folder = "build/generated";
const flags = process.argv.includes("--names") ? ["--debug"] : [];

/** Each has a target in asconfig.json, and a prefix for its generated files. */
const PROGRAMS = [
  { entry: "assembly/index.ts", target: "release", prefix: `${folder}/` },
  { entry: "assembly/text/index.ts", target: "text", prefix: `${folder}/text-` },
];

/**
 * @param {string} entry
 * @param {string} target
 * @returns {Promise<{ values: string, types: string }>} The boundary of the program that it compiled.
 */
async function compile(entry, target) {
  const { main } = await import("assemblyscript/asc");
  let boundary = { values: "", types: "" };
  /** @type {import("assemblyscript").Program} */
  let program;
  const reader = {
    /** @param {import("assemblyscript").Program} initialized */
    afterInitialize(initialized) {
      program = initialized;
    },
    afterCompile() {
      boundary = describeBoundary(program, entry);
    },
  };
  const transforms = /** @type {import("assemblyscript/transform").Transform[]} */ (/** @type {unknown} */ ([reader]));
  const { error } = await main([entry, "--target", target, ...flags], { stderr: process.stderr, transforms });
  if (error) {
    console.error(error.message);
    process.exit(1);
  }
  return boundary;
}

/**
 * @param {string} prefix
 * @param {string} buildId Becomes the name of an empty custom section, by which the loader knows its own binary.
 */
function embed(prefix, buildId) {
  const section = Buffer.from([0, buildId.length + 1, buildId.length, ...Buffer.from(buildId)]);
  const binary = Buffer.concat([readFileSync(`${prefix}binary.wasm`), section]);
  writeFileSync(`${prefix}binary.wasm`, binary);
  // One character per byte. It compresses 12% better than base64, which hides repeats by shifting their bits.
  const text = JSON.stringify(binary.toString("latin1"));
  writeFileSync(`${prefix}binary.js`, `export const buildId = "${buildId}", binary = ${text};\n`);
  writeFileSync(`${prefix}binary.d.ts`, "export declare const buildId: string, binary: string;\n");
}

const sources = readdirSync("assembly", { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => `assembly/${name}`);
const tools = ["wasm", "boundary", "divergences"].map((name) => `build/${name}.mjs`);
const files = [...sources, ...tools, "asconfig.json", "node_modules/assemblyscript/package.json"];
const inputs = [...flags, ...sources, ...files.map((file) => readFileSync(file, "utf8"))];
const digest = createHash("sha256").update(inputs.join("\n")).digest("hex");
const stamp = `${folder}/binary.sha256`;
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== digest) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(stamp, "");
  writeFileSync(`${folder}/divergences.ts`, divergenceDispatch());
  for (const { entry, target, prefix } of PROGRAMS) {
    const { values, types } = await compile(entry, target);
    writeFileSync(`${prefix}boundary.js`, values);
    writeFileSync(`${prefix}boundary.d.ts`, types);
    embed(prefix, digest.slice(0, 16));
  }
  writeFileSync(stamp, digest);
}
