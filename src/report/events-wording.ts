// What the command and the report both say of a model's events. It holds no markup, so the command loads it at once.
import { DEFAULT_LEVEL } from "../learn/chi-square.js";
import type { Events } from "../model/types.js";
import type { Uncertainty } from "../sets/types.js";

export function observationsOf({ counts }: Events): number {
  return counts?.reduce((sum, count) => sum + count) ?? 0;
}

/** The confidence level of a likelihood set, unless it was given a radius. */
export function levelOf(set: Uncertainty | undefined): number | undefined {
  return set?.kind === "likelihood" && set.radius === undefined ? (set.level ?? DEFAULT_LEVEL) : undefined;
}

/** The `count` events whose probability a law changes most, in the model's order. */
export function mostMoved({ probabilities }: Events, law: readonly number[], count: number): number[] {
  const move = (event: number): number => Math.abs(law[event] - probabilities[event]);
  const largest = [...law.keys()].sort((left, right) => move(right) - move(left)).slice(0, count);
  return largest.sort((left, right) => left - right);
}

/** What a set on the law takes for granted. */
export function eventNotes({ probabilities }: Events, set: Uncertainty | undefined): string[] {
  if (levelOf(set) !== undefined) {
    return [
      "The guarantee assumes that events are drawn independently from one law, and that the model lists every event that can occur.",
      "The level is asymptotic: it is approached as the observations grow many.",
    ];
  }
  return set?.kind === "kl" && probabilities.includes(0)
    ? ["A kl ball gives no chance to an event of probability 0. A burg ball does."]
    : [];
}
