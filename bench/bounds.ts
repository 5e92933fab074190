// The default method on the small reference problems: how close its bounds come, and how soon.
import { readFileSync } from "node:fs";
import { readLog } from "../src/formats/index.js";
import type { AffineSet, ModelInput, PlainUncertainty, PolicyInput } from "../src/index.js";
import { built, expectAnswer, type Group, type Measurements, summarize, time } from "./harness.js";

const TASKS = ["evaluate", "solve"] as const;
const LIMIT = 5;

/** A case of test/reference. A task is run where it has a value. */
interface Case extends Partial<Record<(typeof TASKS)[number], number>> {
  readonly name: string;
  readonly log?: string;
  readonly problem: {
    readonly model: ModelInput;
    readonly uncertainty?: PlainUncertainty;
    readonly policy?: PolicyInput;
  };
}

const reference = (file: string): Case[] => JSON.parse(readFileSync(`test/reference/${file}.json`, "utf8"));

function cases(): Case[] {
  const ellipsoids = reference("gridworld").filter(({ name }) => name.startsWith("ellipsoid"));
  return [...ellipsoids, ...reference("traps"), ...reference("machine")];
}

export const bounds: Group = {
  sides: {
    async ours() {
      const { confidenceSet, createMdp, evaluate, solve } = await built();
      const measurements: Measurements = {};
      for (const { name, log, problem, ...known } of cases()) {
        const mdp = createMdp(problem.model);
        const structure = problem.uncertainty as AffineSet | undefined;
        const set = log
          ? confidenceSet(mdp, await readLog(readFileSync(`test/reference/${log}`)), { structure })
          : problem.uncertainty;
        for (const task of TASKS.filter((each) => known[each] !== undefined)) {
          for (const timeLimit of [undefined, LIMIT]) {
            const start = performance.now();
            const result =
              task === "solve"
                ? solve(mdp, set, { timeLimit })
                : evaluate(mdp, problem.policy ?? "uniform", set, { timeLimit });
            const elapsed = [performance.now() - start];
            expectAnswer(name, summarize(elapsed, result.value), known[task] ?? result.value, 1e-5);
            const gap = (result.bounds.upper - result.bounds.lower) / Math.abs(result.value);
            measurements[`${name}|\`${task}\`|${timeLimit ?? ""}`] = summarize(elapsed, gap);
            if (result.status === "optimal") break;
          }
        }
      }
      return measurements;
    },
  },

  report({ ours }) {
    const gap = (key: string): string => {
      if (!ours[key]) return "";
      const { answer } = ours[key];
      return answer <= 1e-6 ? "optimal" : `${Number((100 * answer).toPrecision(2))}%`;
    };
    const rows = Object.keys(ours)
      .filter((key) => key.endsWith("|"))
      .map((key) => [...key.split("|", 2), time(ours[key]), gap(key), gap(`${key}${LIMIT}`)]);
    const header = ["Problem", "Task", "Time", "Gap", `Gap with a limit of ${LIMIT} s`];
    return { tables: [{ title: "Proven gaps", header, rows }] };
  },
};
