// Timing, summaries and Markdown output for the experiments.

/** What `work` returns, and the milliseconds of processor time that it took, which other load barely changes. */
export function timed<Value>(work: () => Value): { result: Value; milliseconds: number } {
  const start = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(start);
  return { result, milliseconds: (user + system) / 1000 };
}

/** The results of `work` for the seeds 1 to `count`. */
export function forSeeds<Value>(count: number, work: (seed: number) => Value): Value[] {
  return Array.from({ length: count }, (_, index) => work(index + 1));
}

export function mean<Item>(items: readonly Item[], measure: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + measure(item), 0) / items.length;
}

/** The sample standard deviation. */
export function deviation<Item>(items: readonly Item[], measure: (item: Item) => number): number {
  const center = mean(items, measure);
  return Math.sqrt((mean(items, (item) => (measure(item) - center) ** 2) * items.length) / (items.length - 1));
}

export function meanTime(runs: readonly { milliseconds: number }[]): string {
  const milliseconds = mean(runs, (run) => run.milliseconds);
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

export function printTable(
  title: string,
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`### ${title}\n\n${lines.join("\n")}\n`);
}
