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
