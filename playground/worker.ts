// The page's own worker, for the slow work that robust-mdp/workers has no call for.
import type { Certificate } from "../src/index.js";
import type { GuaranteeReportOptions, ReportInput } from "../src/report/index.js";
import { forPage } from "./advice.js";
import { readUploads } from "./read.js";

export type ReportRequest = ReportInput | (GuaranteeReportOptions & { readonly certificate: Certificate });

async function writeReport(request: ReportRequest): Promise<string> {
  const { renderGuarantee, renderReport } = await import("../src/report/index.js");
  const notes = request.notes?.map(forPage);
  if (!("certificate" in request)) return renderReport({ ...request, notes });
  const { certificate, ...options } = request;
  return renderGuarantee(certificate, { ...options, notes });
}

const TASKS = { read: readUploads, report: writeReport };

export type Tasks = typeof TASKS;

self.onmessage = async ({ data: { task, input } }: MessageEvent<{ task: keyof Tasks; input: never }>) => {
  try {
    self.postMessage({ output: await TASKS[task](input) });
  } catch (error) {
    self.postMessage({ failure: (error as Error).message });
  }
};
