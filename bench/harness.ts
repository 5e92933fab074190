// What all groups share: timing, checks and tables.
import { Bench } from "tinybench";

/** One timed case, with a number that stands for its answer. */
export interface Measurement {
  /** The fastest run. */
  readonly milliseconds: number;
  readonly median: number;
  readonly answer: number;
}

/** By the name of the case. */
export type Measurements = Record<string, Measurement>;

export interface Table {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export interface Target {
  readonly name: string;
  readonly target: string;
  readonly measured: string;
  readonly met: boolean;
}

export interface Report {
  readonly tables: readonly Table[];
  readonly targets?: readonly Target[];
}

/** Each side runs in a process of its own, since growing WebAssembly memory slows typed arrays. */
export interface Group {
  readonly sides: Record<string, () => Measurements | Promise<Measurements>>;
  /** Throws if an answer is wrong. */
  report(sides: Record<string, Measurements>): Report;
}

export type Library = typeof import("../src/index.js");

/** An entry of the built package, which need not exist when this program is bundled or type-checked. */
export const built = <Entry = Library>(path = ""): Promise<Entry> => import(`robust-mdp${path}`);

/** Times `work` for about `duration` milliseconds after a warm-up. Short work is timed in batches. */
export function measure(work: () => number, duration = 250): Measurement {
  let answer = 0;
  let calls = 0;
  const start = performance.now();
  do {
    answer = work();
    calls++;
  } while (performance.now() - start < duration / 3);
  const estimate = (performance.now() - start) / calls;
  const batch = Math.ceil(0.2 / estimate);
  const iterations = Math.min(6, Math.ceil(3000 / estimate));
  const bench = new Bench({ time: duration, iterations, warmup: false, throws: true });
  const repeat = (): void => {
    for (let call = 0; call < batch; call++) answer = work();
  };
  const [{ result }] = bench.add("case", repeat, { async: false }).runSync();
  if (result.state !== "completed") throw new Error(`A case ended as ${result.state}.`);
  return { milliseconds: result.latency.min / batch, median: result.latency.p50 / batch, answer };
}

/** For times that were taken by other means. */
export function summarize(times: readonly number[], answer: number): Measurement {
  const sorted = times.toSorted((left, right) => left - right);
  return { milliseconds: sorted[0], median: sorted[sorted.length >> 1], answer };
}

export function expectAnswer(name: string, { answer }: Measurement, expected: number, tolerance = 1e-6): void {
  if (Math.abs(answer - expected) <= tolerance * Math.abs(expected)) return;
  throw new Error(`${name}: the answer is ${answer}, but should be ${expected}.`);
}

/** Three significant digits, with thousands separated. */
export const figure = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });

export function time({ milliseconds }: Pick<Measurement, "milliseconds">): string {
  if (milliseconds < 1) return `${figure(1000 * milliseconds)} µs`;
  return milliseconds < 1000 ? `${figure(milliseconds)} ms` : `${figure(milliseconds / 1000)} s`;
}

export const speedUp = (slow: Measurement, fast: Measurement): number => slow.milliseconds / fast.milliseconds;

export function atMost(name: string, measured: number, limit: number, unit: string): Target {
  return { name, target: `≤ ${limit}${unit}`, measured: figure(measured) + unit, met: measured <= limit };
}

export function atLeast(name: string, measured: number, limit: number, unit: string): Target {
  return { name, target: `≥ ${limit}${unit}`, measured: figure(measured) + unit, met: measured >= limit };
}

export function markdown({ title, header, rows }: Table): string {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  return `### ${title}\n\n${lines.join("\n")}\n`;
}

/** A weighted sum that tells one vector from another. */
export function checksum(vector: ArrayLike<number>): number {
  const step = Math.ceil(vector.length / 16);
  let sum = 0;
  for (let index = 0; index < vector.length; index += step) sum += (index + step) * vector[index];
  return sum;
}
