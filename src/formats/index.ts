export { readAmounts } from "./amounts/read.js";
export { findCompanions } from "./checkers/companions.js";
export { readEvents } from "./events.js";
export { readInitial } from "./initial.js";
export { fromGymnasium, type GymnasiumModel } from "./layouts/gymnasium.js";
export { fromMdptoolbox, type MdptoolboxModel } from "./layouts/mdptoolbox.js";
export { fromQuantEcon, type QuantEconModel } from "./layouts/quantecon.js";
export { readLog } from "./log.js";
export { readPolicy } from "./policy.js";
export { readProblem } from "./problem.js";
export { readPolicyByStep } from "./step-policy.js";
export type { ColumnChoices, ColumnKey } from "./table/choices.js";
export { ColumnsError, type ColumnsQuestion } from "./table/columns-error.js";
export { readTerminalValues } from "./terminal-values.js";
export type {
  Amounts,
  AmountsOptions,
  Companion,
  LogOptions,
  LogTable,
  Problem,
  ProblemOptions,
  QuestionOptions,
  ReadOptions,
  Source,
} from "./types.js";
export { writeLog, writePolicy } from "./write.js";
