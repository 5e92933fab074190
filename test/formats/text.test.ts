import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readProblem } from "../../src/formats/index.js";
import { CLEAN, csv, failure, HEADER, inChunks, load, MACHINE, ROWS } from "./support.js";

const utf8 = Buffer.from(CLEAN);
const utf16 = (text) => Buffer.from(text, "utf16le");
const padding = csv(Array(5000).fill(["good", "wait", "good", "0", "1200.5"]));

describe("encodings, line ends and gzip", () => {
  const forms = {
    "UTF-8": utf8,
    "UTF-8 with a mark": Buffer.from(`\ufeff${CLEAN}`),
    "UTF-16LE": utf16(`\ufeff${CLEAN}`),
    "UTF-16BE": utf16(`\ufeff${CLEAN}`).swap16(),
    "UTF-16LE without a mark": utf16(CLEAN),
    "UTF-16BE without a mark": utf16(CLEAN).swap16(),
    "Windows-1252": Buffer.from(CLEAN, "latin1"),
    CRLF: Buffer.from(csv([HEADER, ...ROWS], ",", "\r\n")),
    CR: Buffer.from(csv([HEADER, ...ROWS], ",", "\r")),
    "mixed line ends": Buffer.from(CLEAN.replace("\n", "\r\n").replace("-2\n", "-2\r")),
    "no last line end": Buffer.from(CLEAN.trimEnd()),
    gzip: gzipSync(utf8),
    "gzipped UTF-16": gzipSync(utf16(`\ufeff${CLEAN}`)),
    "gzip padded with zeros": Buffer.concat([gzipSync(utf8), Buffer.alloc(100)]),
    "gzip with an empty member": Buffer.concat([gzipSync(""), gzipSync(utf8), gzipSync("")]),
    "gzip in two members": Buffer.concat([gzipSync(utf8.subarray(0, 70)), gzipSync(utf8.subarray(70))]),
  };
  it.each(Object.entries(forms))("%s, in chunks of any size", async (_, bytes) => {
    for (const size of [1, 2, 3, 67, 1000]) expect((await load(inChunks(bytes, size))).mdp).toEqual(MACHINE);
  });

  it("reads the characters in which Windows-1252 differs from Latin-1, and says that it guessed", async () => {
    const { mdp, warnings } = await load(
      Buffer.from(CLEAN.replaceAll("good", "\x80\x9c").replace("-2", "\x962"), "latin1"),
    );
    expect(mdp).toEqual({ ...MACHINE, states: ["€œ", "usé"] });
    expect(warnings).toEqual([expect.stringContaining("Windows-1252")]);
  });

  it("finds Windows-1252 that starts late in a file", async () => {
    const text = csv([HEADER]) + padding + csv(ROWS);
    expect((await load(Buffer.from(text, "latin1"))).mdp).toEqual(MACHINE);
  });

  it("takes another encoding by name, but lets a mark or a string overrule it", async () => {
    const cyrillic = Buffer.from(CLEAN.replaceAll("usé", "\xe4\xe0"), "latin1");
    expect((await load(cyrillic, { encoding: "windows-1251" })).mdp.states).toEqual(["good", "да"]);
    for (const source of [CLEAN, Buffer.from(`\ufeff${CLEAN}`)]) {
      expect((await load(source, { encoding: "windows-1251" })).mdp).toEqual(MACHINE);
    }
    expect(await failure(load(utf8, { encoding: "klingon" }))).toMatch(/^invalid-option.*"klingon" is unknown/);
  });

  it("refuses a mixture of encodings, with the line", async () => {
    const stray = Buffer.from("usé,wait,usé,0,5\n", "latin1");
    expect(await failure(load(Buffer.concat([utf8, stray])))).toMatch(/data.csv, line 6: .*mixes UTF-8/);
    expect(await failure(load(Buffer.concat([utf8, Buffer.from(padding), stray])))).toMatch(/line 5006: .*mixes/);
    expect(await failure(load(Buffer.concat([Buffer.from("\ufeff"), utf8, stray])))).toMatch(
      /line 6: .*not valid UTF-8/,
    );
  });

  it("refuses gzip that is cut short or fails its checksum", async () => {
    const zipped = gzipSync(utf8, { level: 0 });
    const altered = Buffer.from(zipped.toString("latin1").replace("1200.5", "1300.5"), "latin1");
    for (const bytes of [zipped.subarray(0, -12), zipped.subarray(0, -1), altered, Buffer.concat([zipped, utf8])]) {
      expect(await failure(load(bytes))).toMatch(/^invalid-file: data.csv: The gzip data is damaged/);
    }
  });

  it("names a workbook and an empty file for what they are", async () => {
    expect(await failure(load(Buffer.from("PK\x03\x04 and so on")))).toMatch(/workbook is damaged/);
    expect(await failure(load(Buffer.from("d0cf11e0", "hex")))).toMatch(/old format.* Save it as plain .xlsx/);
    for (const empty of ["", " \n", new Uint8Array(0)]) expect(await failure(load(empty))).toMatch(/is empty/);
  });
});

describe("sources", () => {
  it("takes text, bytes, blobs and streams", async () => {
    const blob = new Blob([utf8]);
    for (const source of [CLEAN, await blob.arrayBuffer(), blob, blob.stream()]) {
      expect((await load(source)).mdp).toEqual(MACHINE);
    }
    expect(await failure(load({ path: "a.csv" }))).toMatch(/must be text, bytes/);
  });

  it("names a File by its own name", async () => {
    expect(await failure(readProblem(new File(["x"], "mine.csv")))).toMatch(/mine.csv, line 1: There is no header/);
  });

  it.each([(bytes) => bytes, gzipSync])("stops reading an endless source at the first error", async (pack) => {
    let closed = false;
    async function* endless() {
      try {
        yield pack(Buffer.from(`${CLEAN}good,wait,good,oops,1\n`));
        for (;;) yield pack(Buffer.from(padding));
      } finally {
        closed = true;
      }
    }
    expect(await failure(load(endless()))).toMatch(/line 6: .*"oops"/);
    await expect.poll(() => closed).toBe(true);
  });

  it("suggests the nearest option", async () => {
    expect(await failure(load(CLEAN, { discont: 0.5 }))).toMatch(/Did you mean "discount"/);
  });
});
