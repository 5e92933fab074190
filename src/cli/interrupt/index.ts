// Ctrl-C. The solver is synchronous, so no handler on its thread could run. Once a run proves long, a second thread
// listens for the signal and raises a flag, which the solver reads. Nothing waits for that thread, and a short run
// never starts it. While it is not listening, Ctrl-C ends the process at once.
import { createRequire } from "node:module";
import { type Briefing, Phase, Slot } from "./phase.js";

/** As a shell reports a process that SIGINT has ended. */
export const INTERRUPTED_CODE = 130;
/** A run is long after this many seconds of solving, or of the whole process. */
const LONG = { solving: 0.25, process: 1 };
/** The most milliseconds to wait for the listener to let go of the signal. */
const RELEASE_WAIT = 2000;
/** By default a thread reserves 128 MB or more of addresses for code, which a limit on virtual memory may refuse. */
const CODE_MEGABYTES = 4;
const NOTICE = "Stopping with the best result so far. Press Ctrl-C again to quit at once.\n";

export const CLEAR_LINE = "\r\x1b[K";

/** Whether a line on standard error can be redrawn. */
export function onTerminal(): boolean {
  return process.stderr.isTTY === true && process.env.TERM !== "dumb";
}

function startListener(shared: Int32Array): void {
  const workerData: Briefing = { shared, notice: (onTerminal() ? CLEAR_LINE : "") + NOTICE };
  const options = { workerData, execArgv: [], resourceLimits: { codeRangeSizeMb: CODE_MEGABYTES } };
  // Where threads are not allowed, the run goes on without one.
  try {
    const { Worker } = createRequire(import.meta.url)("node:worker_threads") as typeof import("node:worker_threads");
    new Worker(new URL("./cli-listener.js", import.meta.url), options).on("error", () => undefined).unref();
  } catch {
    Atomics.store(shared, Slot.phase, Phase.released);
  }
}

/** Make one when the input has been read, and `close` it before any output. */
export class Interrupt {
  private readonly due = Math.min(process.uptime() + LONG.solving, LONG.process);
  private shared: Int32Array | undefined;

  constructor() {
    this.shouldStop();
  }

  get pressed(): boolean {
    return this.shared !== undefined && Atomics.load(this.shared, Slot.pressed) === 1;
  }

  /** Whether the run is long, and Ctrl-C is now as it will stay. */
  get ready(): boolean {
    return this.shared !== undefined && Atomics.load(this.shared, Slot.phase) >= Phase.listening;
  }

  /** The solver's option of that name. */
  readonly shouldStop = (): boolean => {
    if (!this.shared && process.uptime() >= this.due) {
      this.shared = new Int32Array(new SharedArrayBuffer(Object.keys(Slot).length * Int32Array.BYTES_PER_ELEMENT));
      startListener(this.shared);
    }
    return this.pressed;
  };

  /** Takes the signal back. Node has one handler for it, and the listener's leaving would remove any later one. */
  close(): void {
    const { shared } = this;
    if (!shared) return;
    const phase = Atomics.exchange(shared, Slot.phase, Phase.dismissed);
    Atomics.notify(shared, Slot.phase);
    if (phase === Phase.claimed || phase === Phase.listening)
      Atomics.wait(shared, Slot.phase, Phase.dismissed, RELEASE_WAIT);
  }
}
