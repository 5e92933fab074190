// Packs the package and installs it into an empty folder, once, for every test that plays a user of it.
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parquet, workbook } from "../../formats/packed.js";
import { root, run, temporaryFolder } from "../../support/shell.js";

/** A new project that depends on `source`, with the files of test/system/consumer. */
export async function installInto(folder, source) {
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", source], { cwd: folder });
  cpSync(join(root, "test/system/consumer"), folder, { recursive: true });
  writeFileSync(join(folder, "packed.js"), `export const packed = ${JSON.stringify(await packedLogs())};`);
}

/** One log in each format that loads a library, in Base64. It is long enough that a library might want a worker. */
async function packedLogs() {
  const rows = [["state", "next"], ...Array.from({ length: 12_000 }, (_, row) => [row % 2, row % 3])];
  const members = [rows.slice(0, 9), rows.slice(9)].map((part) => gzipSync(`${part.join("\n")}\n`));
  return [Buffer.concat(members), await workbook({ log: rows }), parquet(rows)].map((bytes) =>
    bytes.toString("base64"),
  );
}

export default async function setUp(project) {
  const folder = temporaryFolder();
  const name = await run("npm", ["pack", "--silent", "--ignore-scripts", "--pack-destination", folder]);
  const tarball = join(folder, name.trim().split("\n").at(-1));
  await installInto(folder, tarball);
  project.provide("consumer", folder);
  project.provide("tarball", tarball);
  project.provide("nodeAnswers", JSON.parse(await run(process.execPath, ["print.js"], { cwd: folder })));
  return () => rmSync(folder, { recursive: true });
}
