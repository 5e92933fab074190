// Packs the package and installs it into an empty folder, once, for every test that plays a user of it.
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run, temporaryFolder } from "../../support/shell.js";

/** A new project that depends on `source`, with the files of test/system/consumer. */
export async function installInto(folder, source) {
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", source], { cwd: folder });
  cpSync(join(root, "test/system/consumer"), folder, { recursive: true });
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
