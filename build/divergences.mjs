// Every file in assembly/sets/divergences is a divergence, named as its kind of set is. This writes the code that
// picks among them, so a file that lacks one of the functions below does not compile.
import { readdirSync } from "node:fs";

/** Each function's parameters after the row set, and its result. assembly/sets/divergence.ts says what they mean. */
const FUNCTIONS = {
  tilt: ["start: i32, length: i32, z: Floats, strength: f64, weight: f64", "void"],
  nearest: ["center: f64, price: f64, target: f64", "f64"],
  term: ["center: f64, p: f64", "f64"],
};

/** @returns {string} The AssemblyScript of the enum `Divergence`, and of one switch over it per function. */
export function divergenceDispatch() {
  const names = readdirSync("assembly/sets/divergences")
    .filter((file) => file.endsWith(".ts"))
    .map((file) => file.slice(0, -".ts".length))
    .sort();
  const switches = Object.entries(FUNCTIONS).map(([name, [parameters, result]]) => {
    const call = `${name}(set, ${parameters.replace(/: \w+/g, "")})`;
    const cases = names.map((each, code) => `    case Divergence.${each}: return kind${code}.${call};\n`);
    const body = `  switch (set.divergence) {\n${cases.join("")}  }\n  ${result === "void" ? "" : "return "}unreachable();`;
    return `export function ${name}(set: RowSet, ${parameters}): ${result} {\n${body}\n}`;
  });
  return [
    'import { Floats } from "../../assembly/memory";',
    'import { RowSet } from "../../assembly/sets/row-set";',
    ...names.map((each, code) => `import * as kind${code} from "../../assembly/sets/divergences/${each}";`),
    `export enum Divergence { ${names.join(", ")} }`,
    ...switches,
    "",
  ].join("\n");
}
