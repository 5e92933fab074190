// The flags of `learn` and `certify`.
import { Option } from "commander";
import { type AnswerFlags, answerFlags, type FlagGroups, flag, type InputFlags, level, number, path } from "./flags.js";

export type GuaranteeTask = "learn" | "certify";

export interface GuaranteeFlags
  extends InputFlags,
    Pick<AnswerFlags, "support" | "seed" | "tolerance" | "timeLimit" | "out" | "report" | "json"> {
  readonly confidence?: number;
  readonly baseline?: string;
  readonly holdOut?: number;
  readonly worstCost?: number;
  readonly worstReward?: number;
  readonly finiteSample?: boolean;
}

/** Where a flag of `solve` means something a little different here. */
const DESCRIPTIONS: Readonly<Record<string, string>> = {
  "--policy": 'the policy: a file, "logged" for the log\'s own, or "uniform"',
  "--initial": "the distribution of the first state (default: that of the log's episodes, or uniform)",
  "--log": "the observed transitions",
  "--support": "full (default without a model) lets any step lead to any state; nominal does not",
  "--tolerance": "the relative gap that counts as optimal (default: 1e-4)",
  "--time-limit": "in place of the default budget of work",
};

export function guaranteeFlags(task: GuaranteeTask): FlagGroups {
  const groups = answerFlags(task === "certify");
  const all = Object.values(groups).flat();
  for (const option of all) option.description = DESCRIPTIONS[option.long ?? ""] ?? option.description;
  const shared = (...names: string[]): Option[] => all.filter(({ long }) => names.includes(long ?? ""));
  const holdOut = flag(
    "--hold-out <share>",
    level,
    "the share of the log that is kept for the guarantee (default: 0.75)",
  );
  return {
    "Input:": [...shared("--log"), ...groups["Input:"]],
    "Guarantee:": [
      flag("--confidence <level>", level, "the chance that it holds (default: 0.95)"),
      flag("--baseline <file>", path, 'a policy to compare with: a file, "logged" for the log\'s own, or "uniform"'),
      ...(task === "learn" ? [holdOut] : []),
      flag("--worst-cost <number>", number, "also cover steps as bad as this, which no data show"),
      flag("--worst-reward <number>", number, "the same for rewards"),
      ...shared("--support"),
      new Option("--finite-sample", "a weaker guarantee that holds for a log of any length; needs a model"),
    ],
    "Search:": shared("--tolerance", "--time-limit", "--seed"),
    "Output:": shared("--out", "--report", "--json"),
  };
}
