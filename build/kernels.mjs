// Compiles assembly/ and writes the module that embeds it, with declarations for its exports.
// It does nothing where the sources are as they were. With --names the binary keeps its function names, for profilers.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const output = "build/generated/kernels";
const flags = process.argv.includes("--names") ? ["--debug"] : [];
const source = readdirSync("assembly", { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => readFileSync(`assembly/${name}`, "utf8"))
  .join("\n");

/**
 * Every argument crosses the boundary as a number, so only the names and the count need declaring.
 * @param {string} name
 * @returns {string}
 */
function declare(name) {
  const matches = [...source.matchAll(new RegExp(`export function ${name}\\(([^)]*)\\): (\\w+)`, "g"))];
  if (matches.length !== 1) throw new Error(`assembly/ has ${matches.length} exported functions named ${name}`);
  const [, parameters, result] = matches[0];
  const names = [...parameters.matchAll(/(\w+):/g)].map(([, parameter]) => `${parameter}: number`);
  return `  ${name}(${names.join(", ")}): ${result === "void" ? "void" : "number"};`;
}

/**
 * @param {string} buildId Becomes the name of an empty custom section, by which the loader knows its own binary.
 * @returns {Promise<void>}
 */
async function compile(buildId) {
  const { main } = await import("assemblyscript/asc");
  const { error } = await main(flags, { stderr: process.stderr });
  if (error) process.exit(1);

  const section = Buffer.from([0, buildId.length + 1, buildId.length, ...Buffer.from(buildId)]);
  const binary = Buffer.concat([readFileSync(`${output}.wasm`), section]);
  writeFileSync(`${output}.wasm`, binary);
  const functions = WebAssembly.Module.exports(new WebAssembly.Module(binary)).filter(
    ({ kind }) => kind === "function",
  );
  const members = functions.map(({ name }) => declare(name)).join("\n");
  // One character per byte. It compresses 12% better than base64, which hides repeats by shifting their bits.
  const text = JSON.stringify(binary.toString("latin1"));
  writeFileSync(`${output}.js`, `export const buildId = "${buildId}", binary = ${text};\n`);
  writeFileSync(
    `${output}.d.ts`,
    `export declare const buildId: string, binary: string;\nexport type Kernels = {\n${members}\n};\n`,
  );
}

const tools = ["asconfig.json", "build/kernels.mjs", "node_modules/assemblyscript/package.json"];
const inputs = [source, ...flags, ...tools.map((file) => readFileSync(file, "utf8"))];
const digest = createHash("sha256").update(inputs.join("\n")).digest("hex");
const stamp = `${output}.sha256`;
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== digest) {
  mkdirSync("build/generated", { recursive: true });
  writeFileSync(stamp, "");
  await compile(digest.slice(0, 16));
  writeFileSync(stamp, digest);
}
