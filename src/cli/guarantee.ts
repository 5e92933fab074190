// The commands `learn` and `certify`.
import { basename } from "node:path";
import { writePolicy } from "../formats/index.js";
import { certify, learn } from "../index.js";
import type { Certificate, GuaranteeProgress } from "../learn/guarantee/types.js";
import { verdictOf } from "../report/guarantee-wording.js";
import { checkOutputFlags, Delivery } from "./delivery.js";
import type { GuaranteeFlags, GuaranteeTask } from "./guarantee-flags.js";
import { isFile, loadGuarantee } from "./guarantee-inputs.js";
import { formatCertificate } from "./guarantee-summary.js";
import { Inputs, nameOf } from "./inputs.js";
import { Interrupt } from "./interrupt/index.js";
import { certificateJson } from "./json.js";
import { ProgressLine } from "./progress-line.js";
import { formatBounds, TERMINAL_STYLE } from "./text.js";

export async function runGuarantee(
  task: GuaranteeTask,
  model: string | undefined,
  flags: GuaranteeFlags,
): Promise<void> {
  checkOutputFlags(flags);
  const named = { ...flags, policy: flags.policy === "logged" ? undefined : flags.policy };
  const inputs = new Inputs(model, named, isFile(flags.baseline) ? [flags.baseline] : []);
  const delivery = new Delivery(flags, inputs.paths);
  const { log, policy, options: loaded } = await loadGuarantee(task, inputs, flags);

  const interrupt = new Interrupt();
  const line = new ProgressLine(interrupt);
  const watch = ({ stage, seconds, bounds }: GuaranteeProgress): void =>
    line.show(() => `${seconds.toFixed(1)} s, bounds on the ${stage} ${formatBounds(bounds)}`);
  const {
    confidence: level,
    support,
    worstCost,
    worstReward,
    finiteSample,
    holdOut,
    seed,
    tolerance,
    timeLimit,
  } = flags;
  const search = {
    seed,
    tolerance,
    timeLimit,
    onProgress: line.visible ? watch : undefined,
    shouldStop: interrupt.shouldStop,
  };
  const options = { ...loaded, level, support, worstCost, worstReward, finiteSample, holdOut, ...search };
  let certificate: Certificate;
  try {
    certificate = inputs.blaming(() => (policy === undefined ? learn(log, options) : certify(log, policy, options)));
  } finally {
    line.clear();
  }

  const name = nameOf(model ?? flags.log ?? "");
  const ofEvents = log === null;
  await delivery.send(
    {
      policy: () => writePolicy(certificate),
      report: async () => {
        const { renderGuarantee } = await import("../report/index.js");
        return renderGuarantee(certificate, { title: basename(name), notes: inputs.warnings });
      },
      json: () => certificateJson(certificate),
      summary: () => formatCertificate(certificate, name, ofEvents),
      notes: () => [...certificate.warnings, verdictOf(certificate, TERMINAL_STYLE)],
    },
    interrupt,
  );
}
