// The manual's pages and headings, against everything that points to them.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { anchors, links, pages } from "../support/markdown.js";
import { root } from "../support/shell.js";

const read = (page) => readFileSync(join(root, page), "utf8");

function resolves(page, link) {
  const [path, anchor] = link.split("#");
  const target = path === "" ? page : join(dirname(page), path);
  return existsSync(join(root, target)) && (anchor === undefined || anchors(read(target)).includes(anchor));
}

test("a link needs its file and its heading", () => {
  const tried = ["docs/api.md#models", "#limits", "docs/api.md#no-such-heading", "docs/no-such-page.md", "#models"];
  expect(tried.map((link) => resolves("README.md", link))).toEqual([true, true, false, false, false]);
});

test.each(pages)("%s links only to files and headings that exist", (page) => {
  expect(links(read(page)).filter((link) => !resolves(page, link))).toEqual([]);
});

test("the README links to every page", () => {
  expect(["README.md", ...links(read("README.md"))]).toEqual(expect.arrayContaining(pages));
});
