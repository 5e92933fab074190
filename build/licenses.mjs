// The bundles contain other people's code, so the package carries their licences.
import { readdirSync, readFileSync } from "node:fs";

/**
 * Code that a package took from another project, whose notice it does not carry.
 * @type {Record<string, string>}
 */
const DERIVED = {
  "inv-chisquare-cdf":
    "This package is a port of jStat's χ² routine. That is Copyright (c) 2013 jStat, under the same MIT licence as above.",
};

/**
 * @param {string[]} inputs The files that went into the bundles.
 * @returns {string} The licence and notice files of every package among them.
 */
export function thirdPartyLicenses(inputs) {
  const folders = new Set(inputs.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const sections = [...folders].sort().map((folder) => {
    const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const texts = readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((file) => /^(licenses[/\\])?(licen[cs]e|notice)(?!s$)[^/\\]*$/i.test(file))
      .map((file) => readFileSync(`${folder}/${file}`, "utf8").trim());
    const credit = author ? `, by ${author.name ?? author}` : "";
    return [`${name} ${version} (${license})${credit}`, ...texts, ...(name in DERIVED ? [DERIVED[name]] : [])].join(
      "\n\n",
    );
  });
  return `${["The files of this folder contain the following packages.", ...sections].join(`\n\n${"=".repeat(80)}\n`)}\n`;
}
