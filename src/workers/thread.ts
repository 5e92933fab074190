// One worker, behind the same few calls in Node, Deno and browsers.
import { RobustMdpError } from "../errors.js";
import { Checker, show } from "../validation.js";
import type { Reply, Request } from "./messages.js";
import { workerScript } from "./worker-script.js";

export interface Thread {
  post(request: Request): void;
  /** Whether the thread keeps the process alive. */
  hold(held: boolean): void;
  terminate(): void;
}

interface NodeModules {
  worker_threads: typeof import("node:worker_threads");
  os: typeof import("node:os");
}

/** Deno ends a worker only once it is idle, so there a run that is thrown away has to end itself. */
export const canInterrupt: boolean = !("Deno" in globalThis);

let scriptUrl: string | URL | undefined;
let blobUrl: string | undefined;

/** The name is computed, so that a bundler for browsers leaves the import alone. */
async function fromNode<Name extends keyof NodeModules>(name: Name): Promise<NodeModules[Name]> {
  if (!globalThis.process?.versions?.node) {
    throw new RobustMdpError("unsupported-runtime", 'This runtime has no workers. Import from "robust-mdp" instead.');
  }
  const specifier = ["node", name].join(":");
  return (process.getBuiltinModule?.(specifier) as NodeModules[Name]) ?? import(/* @vite-ignore */ specifier);
}

/**
 * Starts Web Workers from `url`, where the page serves `robust-mdp/worker.js`, and not from a `blob:` URL.
 * Only a page whose Content-Security-Policy forbids `blob:` workers needs this. Node and Deno ignore it.
 */
export function useWorkerScript(url: string | URL): void {
  if (typeof url !== "string" && !(url instanceof URL)) {
    throw new Checker("invalid-option").error(`useWorkerScript needs a URL, but it got ${show(url)}.`);
  }
  scriptUrl = url;
}

export async function countCores(): Promise<number> {
  return globalThis.navigator?.hardwareConcurrency ?? (await fromNode("os")).availableParallelism();
}

function cannotStart(cause: unknown): RobustMdpError {
  const message = scriptUrl
    ? `The worker at ${scriptUrl} could not start. It must be robust-mdp/worker.js, on the page's own origin.`
    : "A worker could not start. If the page has a Content-Security-Policy, add blob: to its worker-src, " +
      "or serve robust-mdp/worker.js and pass its address to useWorkerScript.";
  return new RobustMdpError("unsupported-runtime", message, { cause });
}

function startWebThread(receive: (reply: Reply) => void): Thread {
  blobUrl ??= URL.createObjectURL(new Blob([workerScript], { type: "text/javascript" }));
  let worker: Worker;
  try {
    worker = new Worker(scriptUrl ?? blobUrl);
  } catch (cause) {
    throw cannotStart(cause);
  }
  worker.onmessage = ({ data }) => receive(data);
  worker.onerror = (event) => {
    event.preventDefault();
    receive({ type: "failure", error: cannotStart(event.message) });
  };
  return {
    post: (request) => worker.postMessage(request),
    hold: () => {},
    terminate: () => worker.terminate(),
  };
}

async function startNodeThread(receive: (reply: Reply) => void): Promise<Thread> {
  const threads = await fromNode("worker_threads");
  // The parent port has the two members of a Web Worker's `self` that the script uses.
  const source = `const self = require("node:worker_threads").parentPort;\n${workerScript}`;
  // Inherited flags such as --input-type would change how the source is read.
  const worker = new threads.Worker(source, { eval: true, execArgv: [] });
  worker.on("message", receive);
  worker.on("error", (error: NodeJS.ErrnoException) => {
    const tooLarge = error.code === "ERR_WORKER_OUT_OF_MEMORY";
    receive(tooLarge ? { type: "refusal", code: "too-large", message: error.message } : { type: "failure", error });
  });
  return {
    post: (request) => worker.postMessage(request),
    hold: (held) => (held ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}

/** A crash arrives at `receive` like any reply. */
export async function startThread(receive: (reply: Reply) => void): Promise<Thread> {
  // Deno has both kinds, but its Web Workers keep the process alive while idle.
  const inBrowser = "document" in globalThis || !globalThis.process?.versions?.node;
  return inBrowser && typeof Worker === "function" ? startWebThread(receive) : startNodeThread(receive);
}
