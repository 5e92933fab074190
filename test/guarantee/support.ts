import { fileURLToPath } from "node:url";

export const inputFile = (name) => fileURLToPath(new URL(`../reference/guarantees/${name}`, import.meta.url));

/** Ends a search after its first climb. Its `value` is then never more cautious than the guarantee would be. */
export const FIRST_CLIMB = { tolerance: 1e-3, onProgress: () => false };

/** z²/2 at 95%. */
export const RADIUS = 1.6448536269514722 ** 2 / 2;

/** The largest p with n·KL(share ‖ p) ≤ radius, by bisection. */
export function upperLimit(share, n, radius) {
  const term = (from, to) => (from > 0 ? from * Math.log(from / to) : 0);
  let [low, high] = [share, 1];
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (n * (term(share, middle) + term(1 - share, 1 - middle)) <= radius) low = middle;
    else high = middle;
  }
  return low;
}

/** The binomial chances of 0 to n. */
export function binomial(n, p) {
  const chances = [(1 - p) ** n];
  for (let count = 0; count < n; count++) chances.push((chances[count] * (n - count) * p) / ((count + 1) * (1 - p)));
  return chances;
}

/** One step that costs 1 if it fails, and then the end. Its value is the chance of failure. */
export const COIN = {
  discount: 0.9,
  initial: [1, 0],
  transitions: [0, 1].map((cost) => ({ state: "try", action: "go", next: "end", probability: 0.5, cost })),
};

export const tosses = (failures, n) =>
  [n - failures, failures].map((weight, cost) => ({ state: "try", action: "go", next: "end", cost, weight }));

/** The limit on the chance of `count` in `n`, after the continuity correction. A row on its own has one less in weight. */
export function correctedLimit(count, n, less = 1) {
  const total = n + 2 / 3 - (count > 0 ? 1 / 3 : 0);
  return upperLimit((count + 2 / 3) / total, total - less, RADIUS);
}
