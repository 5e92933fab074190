// Writes the JSON Schema of a problem file: the template, with each kind of set from the table of kinds.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** @typedef {import("../src/sets/kinds/kind.js").Kind} Kind */

/**
 * @param {Kind} kind
 * @returns {string} The template's definition that has the kind's fields.
 */
function definitionOf(kind) {
  if (kind.family === "ball") return { entry: "normBall", pair: "divergenceBall" }[kind.weights];
  return kind.family === "maximum" ? "maximumBall" : `${kind.family}Set`;
}

const { outputFiles } = await build({
  entryPoints: ["src/sets/kinds/table.ts"],
  bundle: true,
  format: "esm",
  write: false,
});
/** @type {{ KINDS: Record<string, Kind> }} */
const { KINDS } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
const schema = JSON.parse(readFileSync("build/schema-template.json", "utf8"));
for (const [name, kind] of Object.entries(KINDS)) {
  const definition = schema.definitions[definitionOf(kind)];
  definition.properties.kind ??= { enum: [] };
  definition.properties.kind.enum.push(name);
  definition.description = `${definition.description ?? ""} ${name}: ${kind.formula}.`.trim();
}
mkdirSync("schema", { recursive: true });
writeFileSync("schema/problem.schema.json", `${JSON.stringify(schema, null, 2)}\n`);
