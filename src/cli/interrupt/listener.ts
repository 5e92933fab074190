// The thread that hears the first Ctrl-C while the main thread is busy solving. Soon afterwards it gives the signal
// back to the system, so that a second Ctrl-C ends the process whatever that is doing.
import { writeSync } from "node:fs";
import { createContext, Script } from "node:vm";
import { workerData } from "node:worker_threads";
import { type Briefing, Phase, Slot } from "./phase.js";

/** npx and timeout pass on a signal that the whole process group got too. Within this many milliseconds it is the same. */
const ECHO_TIME = 150;
/** The most signals that one Ctrl-C can arrive as. */
const MOST_ECHOES = 8;
/** In Deno, the milliseconds between two looks at the phase. */
const LOOK_INTERVAL = 5;

interface DenoSignals {
  addSignalListener(signal: "SIGINT", listener: () => void): void;
  removeSignalListener(signal: "SIGINT", listener: () => void): void;
}

const { shared, notice } = workerData as Briefing;
let echoesEnd: number | undefined;

function advance(from: number, to: number): boolean {
  return Atomics.compareExchange(shared, Slot.phase, from, to) === from;
}

/** An echo can end this function at any point, and then calls it again. */
function hear(): void {
  Atomics.store(shared, Slot.pressed, 1);
  if (echoesEnd !== undefined) return;
  try {
    // The thread's own process.stderr would wait for the main thread.
    writeSync(2, notice);
  } catch {
    // A closed standard error has no one to tell.
  }
  echoesEnd = Date.now() + ECHO_TIME;
}

/**
 * Node gives a worker no signal events, but SIGINT does break a script that was run with `breakOnSigint`, on any
 * thread. It breaks only the innermost one, so scripts are nested: each echo takes one off, with no gap between them.
 */
function listenInNode(): void {
  const script = new Script("nest()");
  const context = createContext();
  const nest = (depth: number): void => {
    if (depth === 0) {
      advance(Phase.claimed, Phase.listening);
      Atomics.wait(shared, Slot.phase, Phase.listening);
      return;
    }
    context.nest = () => nest(depth - 1);
    try {
      script.runInContext(context, { breakOnSigint: true });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
      hear();
      Atomics.wait(shared, Slot.pressed, 1, (echoesEnd ?? 0) - Date.now());
    }
  };
  nest(MOST_ECHOES);
}

async function listenInDeno(signals: DenoSignals): Promise<void> {
  signals.addSignalListener("SIGINT", hear);
  advance(Phase.claimed, Phase.listening);
  while (echoesEnd === undefined ? Atomics.load(shared, Slot.phase) === Phase.listening : Date.now() < echoesEnd)
    await new Promise((resolve) => setTimeout(resolve, LOOK_INTERVAL));
  signals.removeSignalListener("SIGINT", hear);
}

try {
  const { Deno } = globalThis as { Deno?: DenoSignals };
  if (advance(Phase.starting, Phase.claimed)) await (Deno ? listenInDeno(Deno) : listenInNode());
} finally {
  Atomics.store(shared, Slot.phase, Phase.released);
  Atomics.notify(shared, Slot.phase);
}
