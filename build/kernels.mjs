// Compiles assembly/ and writes the module that embeds it, with declarations for its exports.
// With --names the binary keeps its function names, for profilers.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const output = "build/generated/kernels";

const { error } = await asc.main(process.argv.includes("--names") ? ["--debug"] : [], { stderr: process.stderr });
if (error) process.exit(1);

const binary = readFileSync(`${output}.wasm`);
const source = readdirSync("assembly", { recursive: true })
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

const functions = WebAssembly.Module.exports(new WebAssembly.Module(binary)).filter(({ kind }) => kind === "function");
const members = functions.map(({ name }) => declare(name)).join("\n");
writeFileSync(`${output}.js`, `export const base64 = "${binary.toString("base64")}";\n`);
writeFileSync(`${output}.d.ts`, `export declare const base64: string;\nexport type Kernels = {\n${members}\n};\n`);
