export { readAmounts } from "./amounts/read.js";
export { readEvents } from "./events.js";
export { readInitial } from "./initial.js";
export { fromGymnasium, type GymnasiumModel } from "./layouts/gymnasium.js";
export { fromMdptoolbox, type MdptoolboxModel } from "./layouts/mdptoolbox.js";
export { fromQuantEcon, type QuantEconModel } from "./layouts/quantecon.js";
export { readLog } from "./log.js";
export { readPolicy } from "./policy.js";
export { readProblem } from "./problem.js";
export type { ColumnChoices, ColumnKey } from "./table/choices.js";
export { ColumnsError, type ColumnsQuestion } from "./table/columns-error.js";
export type {
  Amounts,
  AmountsOptions,
  LogOptions,
  LogTable,
  Problem,
  ProblemOptions,
  ReadOptions,
  Source,
} from "./types.js";
export { writeLog, writePolicy } from "./write.js";
