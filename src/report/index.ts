export { renderGuarantee } from "./guarantee.js";
export { renderReport } from "./page.js";
export type { GuaranteeReportOptions, ReportInput, ReportRun } from "./types.js";
