import { describe, expect, test } from "vitest";
import { readEvents, readProblem } from "../../src/formats/index.js";
import { transitionsOf } from "../../src/index.js";

const table = (labels) =>
  `state,action,event,next_state,cost\n${labels.map((label, cost) => `a,x,${label},a,${cost}\n`).join("")}`;
const open = (text) => readProblem(text, { discount: 0.9, defaultEvents: "uniform" });

async function read(text, labels = [0, 1, 2]) {
  const warnings = [];
  const { mdp } = await open(table(labels));
  const { events } = await readEvents(text, mdp, { onWarning: (warning) => warnings.push(warning) });
  return { counts: events.counts && Array.from(events.counts), shares: Array.from(events.probabilities), warnings };
}

describe("an events file", () => {
  test.each([
    "event,count\n0,1\n2,3\n",
    "Demand (units);Frequency;Probability\r\n2;2;0,5\r\n0;1;0,25\r\n2;1;0,25\r\n",
    "Sales in March\n\ndate,demand\n1 Mar,2\n2 Mar,2\n3 Mar,0\n4 Mar,2\n",
    "units sold\n2\n2\n0\n2\n",
    '\ufeff# by day\n"sold"\n"2"\n"2"\n"0"\n"2"',
    "2\n2\n0\n2\n",
    "2.000000e+00\n2.0\n0.0\n2\n",
    ",demand\n0,2\n1,2\n2,0\n3,2\n",
    '{ "counts": [1, 0, 3] }',
  ])("gives the counts of %j", async (text) => {
    expect(await read(text)).toEqual({ counts: [1, 0, 3], shares: [0.25, 0, 0.75], warnings: [] });
  });

  test("gives probabilities without counts", async () => {
    expect(await read("event,probability\n2,75%\n0,1/4\n")).toMatchObject({
      counts: undefined,
      shares: [0.25, 0, 0.75],
    });
  });

  test("takes a first line as the column's name only if it is no event, and says so where that is a guess", async () => {
    const labels = ["light rain", "sun"];
    expect(await read("light rain\nsun\nlight rain\n", labels)).toMatchObject({ counts: [2, 1], warnings: [] });
    expect(await read("event\nsun\n", labels)).toMatchObject({ counts: [0, 1], warnings: [] });
    expect((await read("snow\nsun\n", labels)).warnings).toEqual([expect.stringContaining("the column's name")]);
  });

  test.each(["sold\n2\n\n0\n", "sold\n2\n#DIV/0!\n0\n\n"])("warns of a lost observation in %j", async (text) => {
    expect((await read(text)).warnings).toEqual([expect.stringMatching(/^Line 3: .* no observation/)]);
  });

  test("warns of counts that look like shares", async () => {
    expect((await read("event,frequency\n0,0.5\n1,0.5\n")).warnings).toEqual([expect.stringContaining("not whole")]);
  });

  test.each([
    ["demand\n1\n7\n", 'Line 3: The model has no event "7". Add its transitions'],
    ["7\n1\n", 'Line 1: The model has no event "7"'],
    ["event,days\n0,12\n1,30\n", '"days" may say how often'],
    ["day,units\n1,2\n2,2\n", "An events file has the columns"],
    ["0,5\n1,7\n", "There is no header"],
    ["event,count\n0,-1\n", "cannot be negative"],
    ["event,count\n0,0\n", "No event was observed"],
    ["event,probability\n0,0.5\n0,0.5\n", "listed twice: see line 2"],
    ["event,probability\n0,0.5\n1,0.3\n", "sum to 0.8"],
    ["demand\n", "no rows"],
  ])("refuses %j", async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });
});

describe("a model's table", () => {
  test("may give plain probabilities, and chances under an event", async () => {
    const { mdp } = await open(
      "state,action,event,next_state,probability,cost\na,x,up,a,,1\na,x,down,a,0.5,1\na,x,down,b,0.5,2\nb,x,,a,0.3,0\nb,x,,b,0.7,0\n",
    );
    expect(mdp.events.labels).toEqual(["up", "down"]);
    expect(Array.from(transitionsOf(mdp).probability)).toEqual([0.75, 0.25, 0.3, 0.7]);
  });

  test("follows a done column", async () => {
    const { mdp } = await open("state,action,event,next_state,cost,done\na,x,0,a,1,0\na,x,1,a,1,1\n");
    expect(Array.from(transitionsOf(mdp).next)).toEqual([0, 1]);
  });

  test("with probabilities and no law takes a column of events for a remark", async () => {
    const text = "state,action,event,next_state,probability,cost\na,x,rain,a,0.4,1\na,x,sun,a,0.6,2\n";
    expect((await readProblem(text, { discount: 0.9 })).mdp.events).toBeUndefined();
  });

  test("names what is missing", async () => {
    await expect(readProblem(table([0, 1]), { discount: 0.9 })).rejects.toThrow("Give it as --events FILE");
    await expect(open(`${table([0, 1])}b,x,0,a,1\n`)).rejects.toThrow(
      'Line 4: There is no transition for state "b", action "x" under event "1"',
    );
    await expect(open(`${table([0, 1])}b,x,,a,1\n`)).rejects.toThrow('Line 4: The cell in column "event" is empty');
    await expect(open("state,action,next_state,probability,cost\na,x,a,1,1\n")).rejects.toThrow("no event column");
  });
});
