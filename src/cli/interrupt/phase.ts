// The two numbers in shared memory by which the command and its listener talk.

/** `phase` is a `Phase`. `pressed` turns 1 at the first Ctrl-C. */
export const Slot = { phase: 0, pressed: 1 } as const;

/** They only rise. From `claimed` until `released` the listener owns the signal, and the command must leave it alone. */
export const Phase = { starting: 0, claimed: 1, listening: 2, dismissed: 3, released: 4 } as const;

/** What the listener is started with. */
export interface Briefing {
  readonly shared: Int32Array;
  /** For standard error, at the first Ctrl-C. */
  readonly notice: string;
}
