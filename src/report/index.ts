export { renderReport } from "./page.js";
export type { ReportInput, ReportRun } from "./types.js";
