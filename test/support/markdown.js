import { readdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "./shell.js";

const docs = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));

/** The manual, by path from the root. */
export const pages = ["README.md", ...docs.map((name) => `docs/${name}`)];

/** The targets of a page's links and images, other than those on the web. */
export function links(markdown) {
  const prose = markdown.replace(/```.*?```|`.*?`/gs, "");
  return [...prose.matchAll(/\]\((?!https?:)([^)\s]+)/g)].map(([, target]) => target);
}

/** The anchors that GitHub gives to a page's headings. */
export function anchors(markdown) {
  const headings = [...markdown.replace(/```.*?```/gs, "").matchAll(/^#+ (.*)$/gm)];
  return headings.map(([, text]) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

/** The fenced blocks of a page. `output` is the text block that follows one directly. */
export function codeBlocks(markdown) {
  const matches = [...markdown.matchAll(/^( *)```(\w*)\r?\n(.*?)^\1```/gms)];
  const body = ([, indent, , text]) => text.replace(new RegExp(`^${indent}`, "gm"), "");
  return matches.map((match, index) => {
    const next = matches[index + 1];
    const direct = next?.[2] === "text" && markdown.slice(match.index + match[0].length, next.index).trim() === "";
    const line = markdown.slice(0, match.index).split("\n").length;
    return { language: match[2], code: body(match), line, output: direct ? body(next) : undefined };
  });
}
