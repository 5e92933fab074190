import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pages } from "../support/markdown.js";
import { root } from "../support/shell.js";

const manual = pages.map((page) => readFileSync(join(root, page), "utf8")).join("\n");

test.each(["index", "formats", "examples", "workers", "report"])(
  "the manual names every export of %s",
  async (entry) => {
    const names = Object.keys(await import(join(root, `dist/${entry}.js`)));
    expect(names.length).toBeGreaterThan(0);
    expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(manual))).toEqual([]);
  },
);
