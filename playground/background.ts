// Calls a task of worker.ts.
import type { Tasks } from "./worker.js";

/** Each call has a worker of its own, which the signal ends at once. */
export function inBackground<Task extends keyof Tasks>(
  task: Task,
  input: Parameters<Tasks[Task]>[0],
  signal: AbortSignal,
): Promise<Awaited<ReturnType<Tasks[Task]>>> {
  const worker = new Worker("worker.js", { type: "module" });
  return new Promise<Awaited<ReturnType<Tasks[Task]>>>((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    worker.onmessage = ({ data }) => ("failure" in data ? reject(new Error(data.failure)) : resolve(data.output));
    worker.onerror = () => reject(new Error("The page’s worker failed. Is the playground still being served?"));
    worker.postMessage({ task, input });
  }).finally(() => worker.terminate());
}
