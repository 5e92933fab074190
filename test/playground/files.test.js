import { expect, test } from "vitest";
import { forPage } from "../../playground/advice.js";
import { readUploads } from "../../playground/read.js";
import { withFiles, without } from "../../playground/uploads.js";
import { workbook } from "../formats/packed.js";

const file = (name, content = name) => new File([content], name);
const add = (...drops) => drops.reduce((uploads, [slot, ...files]) => withFiles(uploads, slot, files), {});
const names = (uploads) => Object.values(uploads).flatMap((upload) => (upload ? upload.file.name : []));
const read = (uploads) => readUploads({ uploads, defaultDiscount: 0.9 });

test("a first model keeps the log that waits for it, and a second starts afresh", () => {
  const both = add(["log", file("log.csv")], ["model", file("a.csv")]);
  expect(names(both)).toEqual(["log.csv", "a.csv"]);
  expect(names(withFiles(both, "model", [file("b.csv")]))).toEqual(["b.csv"]);
  expect(names(without(both, "model"))).toEqual(["log.csv"]);
});

test("a file on the wrong box moves, and another of its name does not", () => {
  expect(add(["model", file("a.csv")], ["log", file("a.csv")]).model).toBeUndefined();
  expect(names(add(["model", file("a.csv")], ["log", file("a.csv", "a longer one")]))).toEqual(["a.csv", "a.csv"]);
});

test("a .tra file takes its companions, together or later", () => {
  const { model } = add(["model", file("m.lab"), file("m.tra")], ["model", file("m.srew")]);
  expect([model.file, ...model.beside].map(({ name }) => name)).toEqual(["m.tra", "m.lab", "m.srew"]);
});

test("the columns of a table that reads well are known, for the picker", async () => {
  const { columns } = await read(add(["log", file("log.csv", "s,a,next,cost,note\nx,go,x,1,\n")]));
  expect(columns.log).toMatchObject({
    names: ["s", "a", "next", "cost", "note"],
    found: { state: ["s"], action: ["a"], next_state: ["next"], cost: ["cost"] },
    missing: [],
  });
});

const STEPS = [
  ["state", "next", "cost"],
  ["a", "a", 1],
];

test.each([
  ["log", "visitor,page\n1,home\n", "under “Columns”"],
  ["log", "state,next\na,a\n", "box for costs or rewards"],
  ["log", "state,season,next,cost\na,hot,a,1\n", "under “Columns”"],
  ["log", "id,date,state,cost\n1,01/02/2020,a,1\n1,02/01/2020,b,1\n", "under “Columns”"],
  ["log", "t,state,cost\n1,a,1\n1,b,1\n2,a,1\n2,b,1\n", "name the id under “Columns”"],
  ["log", "id,state,cost\n1,a,1\n2,b,1\n3,a,1\n4,b,1\n", "Name the id under “Columns”"],
  ["log", "id,t,state,cost\n1,3,a,1\n1,1,b,1\n1,2,a,1\n1,2,b,1\n1,5,b,1\n1,4,b,1\n", "ties under “Columns”"],
  ["log", workbook({ one: STEPS, two: STEPS }), "“Sheet”"],
  ["log", Buffer.from("state,next,cost\ncaf\xe9,caf\xe9,1\n", "latin1"), "“Encoding”"],
  ["model", "state,action,next_state,cost\na,go,a,1\n", "box for a log"],
  ["model", "state,action,next_state,probability\na,go,a,1\n", "box for costs or rewards"],
  ["model", "state,action,event,next_state,cost\na,go,1,a,1\n", "box for events"],
])("advice names a control and no flag: %s %#", async (slot, content, control) => {
  const { fault, problem } = await read(add([slot, file("data", await content)]));
  const advice = forPage(fault?.message ?? problem.warnings.join(" "));
  expect(advice).toContain(control);
  expect(advice).not.toContain("--");
});
