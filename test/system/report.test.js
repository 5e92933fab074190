// How reports look in a browser, on a desk and on a phone.
import { afterAll, beforeAll, expect, test } from "vitest";
import { machineReplacement } from "../../src/examples/index.js";
import { createMdp, learn, simulate, solve } from "../../src/index.js";
import { renderGuarantee, renderReport } from "../../src/report/index.js";
import { launch, overflows, WIDTHS } from "./support/browser.js";

const { model, policy } = machineReplacement();
const machine = createMdp(model);
const states = machine.states.map((state) => `awaiting_the_second_inspection_of_the_northern_plant_${state}`);
const mdp = { ...machine, states, actions: ["wait for the engineer of the night shift", "repair at once"] };
let browser;
let page;

beforeAll(async () => {
  browser = await launch();
  page = await browser.newPage();
});
afterAll(() => browser?.close());

function reportOf(...radii) {
  const sets = radii.map((radius) => ({ kind: "l1", radius }));
  return renderReport({ mdp, task: "solve", runs: sets.map((set) => ({ uncertainty: set, result: solve(mdp, set) })) });
}

test("the table of a list of radii keeps every column on a phone", async () => {
  await page.setContent(reportOf(0.1, 0.2, 0.4));
  expect(await overflows(page)).toEqual([]);
  await page.setViewportSize({ width: WIDTHS.phone, height: 740 });
  const cells = await page.locator("tbody tr").first().locator("td:visible").all();
  const headings = await Promise.all(cells.map((cell) => cell.getAttribute("data-heading")));
  expect(headings).toEqual(["Radius", "Worst case", "Proven bounds", "Nominal", "Price", "Status"]);
});

test.each([
  ["a worst case", () => reportOf(0.2)],
  ["a guarantee", () => renderGuarantee(learn(simulate(mdp, policy, { steps: 3000 }), { mdp, baseline: "logged" }))],
])("the bars of %s keep their long labels whole", async (_, render) => {
  await page.setContent(render());
  expect(await overflows(page)).toEqual([]);
  for (const width of Object.values(WIDTHS)) {
    await page.setViewportSize({ width, height: 740 });
    expect(await page.locator("figure bdi:visible").allTextContents()).toEqual(states);
  }
});
