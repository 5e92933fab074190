import { expect, inject } from "vitest";

/** `answers` with each number loosened to nine digits: `Math.log` and its like may differ in the last bit. */
function loosen(answers) {
  if (typeof answers === "number") return expect.closeTo(answers, 9 - Math.log10(Math.abs(answers) + 1));
  if (Array.isArray(answers)) return answers.map(loosen);
  if (typeof answers !== "object") return answers;
  return Object.fromEntries(Object.entries(answers).map(([key, value]) => [key, loosen(value)]));
}

/** `text` is the JSON of consumer/job.js from another runtime or another install. */
export function expectAgreement(text) {
  expect(JSON.parse(text)).toEqual(loosen(inject("nodeAnswers")));
}
