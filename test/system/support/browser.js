import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/** The browser that CHROMIUM names, or else the first on the PATH. */
export function launch() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error("These tests need Chromium. Install it, or set CHROMIUM to its path.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Opens `path` from a static server on `folder`, and passes the page to `use`. */
export async function visit(browser, { folder, path, headers }, use) {
  const server = createServer(async (request, response) => {
    const file = join(folder, new URL(request.url, "http://127.0.0.1").pathname);
    const body = await readFile(file).catch(() => undefined);
    response
      .writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(file)] ?? "text/plain", ...headers })
      .end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const page = await browser.newPage();
  try {
    await page.goto(`http://127.0.0.1:${server.address().port}/${path}`);
    return await use(page);
  } finally {
    await page.close();
    server.close();
  }
}

export const WIDTHS = { desk: 1280, phone: 375 };

/** What is wider than its box, at either width: the page, a card, a table or a cell. */
export async function overflows(page) {
  const found = [];
  for (const width of Object.values(WIDTHS)) {
    await page.setViewportSize({ width, height: 740 });
    const wide = await page.$$eval("html, .box, .card, .table, td, .bar-list", (elements) =>
      elements.filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.cloneNode().outerHTML),
    );
    found.push(...wide.map((tag) => `${tag} at ${width}`));
  }
  return found;
}
