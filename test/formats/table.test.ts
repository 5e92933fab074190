import { describe, expect, it } from "vitest";
import { transitionsOf } from "../../src/model/kernel.js";
import { CLEAN, csv, failure, HEADER, inChunks, load, MACHINE, ROWS } from "./support.js";

const ALL = [HEADER, ...ROWS];
const quote = (row) => row.map((cell) => `"${cell}"`);
const withHeader = (header) => `${header}\n${csv(ROWS)}`;
const decimalComma = ALL.map((row) => row.map((cell) => cell.replace(".", ",")));

describe("forms of the same table", () => {
  it.each(
    Object.entries({
      semicolons: csv(ALL, ";"),
      tabs: csv(ALL, "\t"),
      "decimal commas": csv(decimalComma, ";"),
      "decimal commas in quotes": csv(decimalComma.map(quote)),
      "spaces around cells": csv(ALL, " , "),
      "spaces before quotes": csv(ALL.map(quote), ", "),
      "no-break spaces": csv(ALL, "\u00a0,\u00a0"),
      "columns reversed": csv(ALL.map((row) => row.toReversed())),
      "capitals and words": withHeader("STATE,Action,Next State,Probability,Cost (EUR)"),
      "from and to": withHeader("from,a,to,p,c"),
      primes: withHeader("s,a,s',prob,cost"),
      "camel case": withHeader("fromState,actionId,toState,transitionProbability,costs"),
      "a name over two lines": withHeader('state,action,"next\nstate",probability,cost'),
      "NumPy's commented header": withHeader(`# ${HEADER}`),
      "extra columns": csv(ALL.map((row, index) => [index ? '"a, ""b""\nc"' : "note", ...row, index ? "7" : "id"])),
      "pandas' index": csv(ALL.map((row, index) => [index ? index - 1 : "", ...row])),
      "pandas' index, saved twice": csv(ALL.map((row, index) => [index || "", index || "Unnamed: 0", ...row])),
      "R's write.csv": csv(ALL.map((row, index) => quote([index || "", ...row]))),
      "R's write.table": csv(
        ALL.map((row, index) => quote(index ? [2 * index, ...row] : row)),
        " ",
      ),
      "R's write.table with tabs": csv(
        ALL.map((row, index) => (index ? [index, ...row] : row)),
        "\t",
      ),
      "a title": `Machine "A, by state and action\n\nExported;2024-01-02\n${CLEAN}`,
      "a title in brackets": `[2024] draft\n${CLEAN}`,
      "comments that name the columns": `# ${HEADER.join(", ")}\n# by hand\n${CLEAN}# the end\n`,
      "comments with quotes": csv([
        HEADER,
        ['# a,"b'],
        ROWS[0],
        ROWS[1],
        ['# c"'],
        ['# "d"'],
        ROWS[2],
        ROWS[3],
        ['# ,"'],
      ]),
      "a line like a comment inside a quoted cell": csv(
        ALL.map((row, index) => [...row, index ? '"a\n# b,""c\n# d"' : "note"]),
      ),
      "Excel's sep line": `sep=;\n${csv(ALL, ";")}`,
      "group names above": `keys,,,numbers,\n${CLEAN}`,
      "empty rows": `${csv(ALL, ",", "\n\n  \n")},,,,\n\x1a`,
      "a trailing delimiter": csv(ALL, ",", ",\n"),
      "a trailing delimiter on the rows only": `${HEADER}\n${csv(ROWS, ",", ",\n")}`,
      "two files joined": csv([HEADER, ROWS[0], ROWS[1], HEADER, ROWS[2], ROWS[3]]),
      "a code fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      "one accent decomposed": CLEAN.replace("é", "e\u0301"),
      "percentages named in the header": CLEAN.replace("probability", "probability (%)")
        .replaceAll(",0.", ",")
        .replaceAll(",1,", ",100,"),
    }),
  )("%s", async (_, text) => {
    const { mdp, warnings } = await load(text);
    expect(mdp).toEqual(MACHINE);
    expect(warnings).toEqual([]);
  });

  it("reads craam's header, with rewards", async () => {
    const { mdp } = await load('"reward","idstateto","idaction","idstatefrom","probability"\n3,1,0,0,1\n');
    expect(mdp).toMatchObject({ objective: "reward", states: ["0", "1"], actions: ["0"] });
    expect([...mdp.layout.pairCost]).toEqual([-3]);
  });
});

/** The costs that a column of cells gives. */
async function costs(cells, options = {}, delimiter = "\t") {
  const { mdp } = await load(csv([HEADER, ...cells.map((cell, row) => [row, "a", row, 1, cell])], delimiter), options);
  return [...mdp.layout.pairCost];
}

describe("numbers", () => {
  it.each([
    ["7%", 0.07],
    ["12,5 %", 0.125],
    ["1/3", 1 / 3],
    ["-1 / 4", -0.25],
    ["2.5E-3", 0.0025],
    ["2,5e−3", 0.0025],
    ["−4", -4],
    ["–4.5", -4.5],
    ["(4)", -4],
    ["4-", -4],
    ["+.5", 0.5],
    ["１２．５", 12.5],
    ["1,234.5", 1234.5],
    ["1.234,5", 1234.5],
    ["1\u202f234,5", 1234.5],
    ["1'234", 1234],
    ["1,234,567", 1234567],
    ["1.234.567", 1234567],
    ["12,34,567.5", 1234567.5],
    ["0,125", 0.125],
    ["1.234", 1.234],
    ["-$1,200.50", -1200.5],
    ["5 €", 5],
  ])("%s", async (cell, value) => expect(await costs([cell])).toEqual([value]));

  it.each([
    "NaN",
    "Infinity",
    "-inf",
    "1e999",
    "1/0",
    "n/a",
    "#DIV/0!",
    "0x10",
    "0b1",
    "1 1/2",
    "1½",
    "10²",
    "1,2,3",
    "1.2.3",
    "--1",
    "-",
    "%",
    "5 kg",
    "1 2",
    "1_000",
    "TRUE",
  ])("refuses %s", async (cell) =>
    expect(await failure(costs(["1", cell]))).toMatch(/line 3: The cell in column "cost" is .*not a finite number/),
  );

  it("settles 1,234 by the rest of the file, before or after it", async () => {
    expect(await costs(["1,234", "0,5"])).toEqual([1.234, 0.5]);
    expect(await costs(["0,5", "1,234"])).toEqual([0.5, 1.234]);
  });

  it("reads thousands where the other mark is the decimal one, and says so", async () => {
    expect(await costs(["1,234", "0.5", "2,000", "1.234"])).toEqual([1234, 0.5, 2000, 1.234]);
    expect(await costs(["0,5", "1.234", "2.000", "1,234"])).toEqual([0.5, 1234, 2000, 1.234]);
    const { warnings } = await load(CLEAN.replace("1200.5", '"1,200"'));
    expect(warnings).toEqual([expect.stringMatching(/line 2: "1,200" was read as 1200/)]);
  });

  const far = Array(20_000).fill("1");
  it.each([
    [["1,234"]],
    [["1.234", "1,234"]],
    [["0.5", "1.234", "0,5"]],
    [["1,234", ...far, "0.5"]],
    [["1.234", ...far, "0,5"]],
    [["0,5", "1.234", ...far, "0.5"]],
    [["0.5", "1.234", ...far, "0,5"]],
  ])("does not guess in case %#", async (cells) => {
    expect(await failure(costs(cells))).toMatch(/line \d: "1[.,]234" could be 1.234 or 1234.*--decimal/);
  });

  it("lets the decimal option settle it", async () => {
    expect(await costs(["0.5", "1,234", "1.234", "1.567"], { decimal: "point" })).toEqual([0.5, 1234, 1.234, 1.567]);
    expect(await costs(["0.5", "1,234", "1.234", "1.567"], { decimal: "comma" })).toEqual([0.5, 1.234, 1234, 1567]);
  });

  it("warns of 1.234 among semicolons when nothing else shows the mark", async () => {
    expect((await load(csv([HEADER, [0, 0, 0, 1, "1.234"]], ";"))).warnings).toEqual([
      expect.stringMatching(/line 2.*thousands/),
    ]);
  });

  it("refuses two currencies", async () => expect(await failure(costs(["$1", "€1"]))).toMatch(/both \$ and €/));
});

describe("labels", () => {
  const chain = (...labels) => csv([HEADER, ...labels.slice(1).map((next, row) => [labels[row], "go", next, 1, 1])]);

  it.each([
    [
      [10, 2, 1],
      ["1", "2", "10"],
    ],
    [
      [0, 2_000_000_000, -5],
      ["-5", "0", "2000000000"],
    ],
    [
      ["9007199254740993", "9007199254740992"],
      ["9007199254740992", "9007199254740993"],
    ],
    [
      ["011", "010", "001"],
      ["001", "010", "011"],
    ],
    [
      [10, 2, "end"],
      ["10", "2", "end"],
    ],
    [
      ["状态", "حالة", "👨‍🔬", "__proto__", "'=1+1"],
      ["状态", "حالة", "👨‍🔬", "__proto__", "=1+1"],
    ],
  ])("orders %j", async (labels, states) => {
    const { mdp, warnings } = await load(chain(...labels));
    expect(mdp.states).toEqual(states);
    expect(warnings).toEqual([]);
  });

  it("takes ids that were saved as floats for the same ids", async () => {
    const { mdp } = await load(
      csv([HEADER, [1, 0, "2.0", 1, 1], [2, 0, "1e+05", 1, 1], [100000, "0.0", "1.000000e+00", 1, 1]]),
    );
    expect(mdp).toMatchObject({ states: ["1", "2", "100000"], actions: ["0"] });
    expect([...transitionsOf(mdp).next]).toEqual([1, 2, 0]);
  });

  it.each([
    [["Good", "good"], /line 2: The states "good" and "Good" \(line 2\) differ only in letter case/],
    [["good", "good."], /look alike/],
    [["good", "ｇｏｏｄ"], /look alike/],
    [["1", "01"], /look alike/],
    [["a", "NA"], /"NA" looks like a missing value/],
    [["#1", "#2"], /line 2: This line was read as data/],
  ])("keeps %j apart, with a warning", async (labels, warning) => {
    const { mdp, warnings } = await load(chain(...labels));
    expect(mdp.states).toHaveLength(2);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });
});

describe("tables that cannot be trusted", () => {
  it.each([
    [
      CLEAN.replace(",-2", ","),
      /^invalid-model: data.csv, line 3: The cell in column "cost" is empty.*never read as 0/,
    ],
    [CLEAN.replace(",-2", ""), /line 3: .*"cost" is empty.*4 of 5 cells/],
    [CLEAN.replace("repair", " "), /line 5: .*"action" is empty/],
    [CLEAN.replace("0.25", "-0.25"), /line 3: .*"-0.25", but must be from 0 to 1/],
    [CLEAN.replace("0.25", "25"), /line 3: .*with a % sign/],
    [`title\n\n${CLEAN.replace("usé,1,5", "usé,0.9,5")}`, /line 6: .*state "usé", action "wait" sum to 0.9,/],
    [CLEAN.replace("1200.5", "1200,5"), /line 2: The row has 6 cells.*needs quotes/],
    [csv(ALL, ",", ",\n").replace("1200.5", "1200,5"), /line 2: The row has 7 cells/],
    [csv([HEADER, [0, 0, 1, 1, "2,5"], [1, 0, 0, 1, "3,5"]]), /line 2: The row has 6 cells/],
    [`${CLEAN}Total,,,3,1213.5\n`, /line 6: .*Remove the row of totals/],
    [CLEAN.replace("usé,repair", '"usé,repair'), /line 5: A quote is not closed/],
    [csv([HEADER, ["", "", "", "-", "EUR"], ...ROWS]), /line 2: .*If the row holds units/],
    [csv(ROWS), /line 1: There is no header/],
    [csv([HEADER]), /no rows/],
    [csv([ROWS[0], ROWS[1], HEADER, ROWS[2], ROWS[3]]), /line 1: .*the header comes later, on line 3/],
    [withHeader("state,action,next_stat,probability,cost"), /no next_state column. Is "next_stat" a misspelling/],
    [withHeader("state,action,next_state,probabilty,cost"), /no probability column. Is "probabilty" a misspelling/],
    [withHeader("state,action,next_state,count,cost"), /no probability column.*--log/],
    [withHeader("state,action,next_state,probability,value"), /no cost or reward column/],
    [withHeader(`${HEADER},reward`), /"cost" and "reward" could both be/],
    [withHeader(`${HEADER},Probability`), /"probability" and "Probability" could both be/],
    [withHeader(`${HEADER},lower`), /no upper column/],
    [`${CLEAN}"${"x".repeat(2 ** 21)}`, /line 6: The row is over a million characters/],
  ])("table %#", async (text, message) => expect(await failure(load(text))).toMatch(message));

  it("asks for the discount", async () => {
    expect(await failure(load(CLEAN, { discount: undefined }))).toMatch(/holds no discount.*--discount/);
    expect((await load(CLEAN, { discount: undefined, defaultDiscount: 0.5 })).mdp.discount).toBe(0.5);
  });

  it("counts lines through quoted line breaks, blank lines and chunks", async () => {
    const rows = Array.from({ length: 4000 }, (_, row) => [row, "a", row, 1, 1, '"two\r\nlines"\r\n']);
    const text = csv([[...HEADER, "note"], ...rows, ["x", "a", "x", "0.5", 1, ""]], ",", "\r\n");
    expect(await failure(load(inChunks(Buffer.from(text), 4099)))).toMatch(/line 12002: .*sum to 0.5/);
  });

  it.each([
    [`${HEADER},profit`, /"cost" and "profit" could both be the cost or reward; "cost" was used/],
    [`${HEADER},uper`, /"uper" is ignored. Did you mean "upper"/],
  ])("warns of the last column in %s", async (header, warning) => {
    expect((await load(withHeader(header))).warnings).toEqual([expect.stringMatching(warning)]);
  });
});
