// A flag that a worker can read in the middle of a synchronous solve, when no message reaches it.
// It is shared memory where that exists. Most pages have none; there it is a blob URL, raised by revoking it.

/** The side of a flag that is posted to the worker. */
export type FlagHandle = Int32Array | string;

export function createFlag(): FlagHandle {
  const shared = typeof SharedArrayBuffer === "function" && globalThis.crossOriginIsolated !== false;
  return shared ? new Int32Array(new SharedArrayBuffer(4)) : URL.createObjectURL(new Blob());
}

/** Whether the worker can read the flag at no cost, and no page's policy can hide it. */
export function isShared(flag: FlagHandle | undefined): flag is Int32Array {
  return typeof flag === "object";
}

/** It also frees the flag, so every flag is raised in the end. */
export function raiseFlag(flag: FlagHandle): void {
  if (isShared(flag)) Atomics.store(flag, 0, 1);
  else URL.revokeObjectURL(flag);
}

/** Also true where a page's policy forbids reading blob URLs: a flag that starts out raised is of no use. */
export function isRaised(flag: FlagHandle): boolean {
  if (isShared(flag)) return Atomics.load(flag, 0) === 1;
  try {
    const request = new XMLHttpRequest();
    request.open("GET", flag, false);
    request.send();
    return request.status !== 200;
  } catch {
    return true;
  }
}
