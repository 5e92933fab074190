// The fields that several kinds of set share.
import { recenter } from "../model/kernel.js";
import type { Layout, Mdp } from "../model/types.js";
import { fullLayout } from "../model/widen.js";
import { Checker } from "../validation.js";
import { requireMemory } from "../wasm/memory.js";
import type { Ball, Scope, Support } from "./types.js";

export const check = new Checker("invalid-uncertainty");

/** Checks that a set has only the common keys and `own`. Solvers ignore a confidence set's `statistics`. */
export function checkKeys(set: { readonly kind: string }, own: readonly string[]): void {
  check.record(set, `The ${set.kind} set`, ["kind", "scope", "support", ...own, "statistics"]);
}

export function readScope({ scope = "pair" }: { readonly scope?: Scope }): Scope {
  return check.choice(scope, "scope", ["pair", "state", "model"]);
}

export function readSupport({ support = "nominal" }: { readonly support?: Support }): Support {
  return check.choice(support, "support", ["nominal", "full"]);
}

/** The layout of a ball's support, with its centre as the probabilities. */
export function ballLayout(mdp: Mdp, ball: Omit<Ball, "radius">): Layout {
  const full = readSupport(ball) === "full";
  const entries = full ? mdp.layout.pairAction.length * mdp.states.length : mdp.layout.next.length;
  // The model and one kernel take 20 bytes an entry, and a search over a shared ball holds seven kernels more.
  requireMemory(
    entries * (ball.scope === "model" ? 76 : 20),
    () => `${full ? 'With support "full", a' : "A"} set of ${entries.toLocaleString("en-US")} transitions`,
  );
  const layout = full ? fullLayout(mdp) : mdp.layout;
  return ball.center === undefined ? layout : recenter(mdp, layout, ball.center, check, "center");
}
