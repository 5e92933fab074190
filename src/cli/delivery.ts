// Where an answer goes: to files, and to standard output for a reader or for a program.
import { type AnswerFlags, check } from "./flags.js";
import { INTERRUPTED_CODE, type Interrupt } from "./interrupt/index.js";
import { checkDestination, type Destination, print, writeFiles } from "./outputs.js";
import { printable } from "./text.js";

type OutputFlags = Pick<AnswerFlags, "out" | "report" | "json">;

export function checkOutputFlags({ json, out, report }: OutputFlags): void {
  if (/\.json(\.gz)?$/i.test(out ?? ""))
    throw check.error("--out writes CSV. Name it .csv, or use --json and redirect the output.");
  if ([json, out === "-", report === "-"].filter(Boolean).length > 1) {
    throw check.error("Only one of --json, --out - and --report - can have standard output.");
  }
}

/** The forms of an answer. Only those that the flags ask for are made. */
export interface Forms {
  policy(): string;
  report(): Promise<string>;
  json(): Iterable<string>;
  summary(): string;
  /** What the summary would have said of the answer's limits, for standard error where there is no summary. */
  notes(): readonly string[];
}

export class Delivery {
  private readonly destinations: (Destination | undefined)[];

  /** Checks, before any work is done, that the files can be written and are none of the `inputs`. */
  constructor(
    private readonly flags: OutputFlags,
    inputs: readonly string[],
  ) {
    const taken = [...inputs];
    this.destinations = [flags.out, flags.report].map((path) => {
      if (path === undefined || path === "-") return undefined;
      const destination = checkDestination(path, taken);
      taken.push(path);
      return destination;
    });
  }

  async send(forms: Forms, interrupt: Interrupt): Promise<void> {
    const { flags } = this;
    // Everything that can fail is made before any file is replaced.
    const policy = flags.out === undefined ? [] : [forms.policy()];
    const report = flags.report === undefined ? [] : [await forms.report()];
    const forPrograms = flags.json ? forms.json() : flags.out === "-" ? policy : flags.report === "-" && report;
    const output = forPrograms || [forms.summary()];
    const notes = forPrograms ? forms.notes() : [];
    const [policyFile, reportFile] = this.destinations;
    const files: [Destination, string[]][] = [];
    if (policyFile) files.push([policyFile, policy]);
    if (reportFile) files.push([reportFile, report]);
    interrupt.close();
    if (interrupt.pressed) process.exitCode = INTERRUPTED_CODE;
    await writeFiles(files);
    for (const note of notes) process.stderr.write(`note: ${printable(note)}\n`);
    await print(output);
  }
}
