// A deterministic clock. The wrappers of the routines charge a fixed estimate of their cost, about one unit per nanosecond,
// so that a default budget ends at the same step on every machine.

let done = 0;

export function charge(units: number): void {
  done += Math.ceil(units);
}

/** The units charged so far. Only differences mean anything. */
export function workDone(): number {
  return done;
}
