// The states in which a log's episodes begin.
import { endFlags } from "./endings.js";
import { trimCell } from "./table/labels.js";
import type { Row, Table } from "./table/table.js";

/** Rows are in order if this share of them start where the row above ended. */
const CHAINED = 0.9;

interface Start {
  readonly state: number;
  readonly step: number;
  readonly weight: number;
}

/** Finds the first step of each episode: by its id, or else by the lowest step, or else as the row after an end. */
export class Starts {
  private readonly byEpisode = new Map<string, Start>();
  private readonly totals = new Map<number, number>();
  private readonly episodeColumn: number;
  private readonly stepColumn: number;
  private readonly flags: ReturnType<typeof endFlags>;
  private lowest = Number.POSITIVE_INFINITY;
  private episodes = 0;
  private expected: number | undefined;
  private readonly links = { all: 0, chained: 0 };

  constructor(private readonly table: Table) {
    this.episodeColumn = table.header.candidates("episode")[0]?.index ?? -1;
    this.stepColumn = table.header.candidates("step")[0]?.index ?? -1;
    this.flags = endFlags(table);
  }

  note(row: Row, state: number, next: number, weight: number): void {
    const step = this.stepColumn < 0 ? Number.NaN : Number(row.cells[this.stepColumn]);
    if (this.episodeColumn >= 0) {
      const episode = trimCell(row.cells[this.episodeColumn] ?? "");
      const known = this.byEpisode.get(episode);
      if (!known || step < known.step) this.byEpisode.set(episode, { state, step, weight });
    } else if (!Number.isNaN(step)) {
      if (step < this.lowest) {
        this.totals.clear();
        this.episodes = 0;
        this.lowest = step;
      }
      if (step === this.lowest) this.add(state, weight);
    } else if (this.table.header.has("terminated")) {
      if (this.expected === undefined) this.add(state, weight);
      else {
        this.links.all++;
        if (state === this.expected) this.links.chained++;
      }
      this.expected = this.flags.terminated(row) || this.flags.truncated(row) ? undefined : next;
    }
  }

  /** The total weight of each starting state, by its index in `final`. One unbroken run shows no episodes. */
  finish(final: Int32Array): Map<number, number> {
    const shown = this.episodeColumn >= 0 || (this.episodes > 1 && this.links.chained >= CHAINED * this.links.all);
    for (const { state, weight } of this.byEpisode.values()) this.add(state, weight);
    const starts = new Map<number, number>();
    for (const [state, weight] of shown ? this.totals : []) {
      starts.set(final[state], (starts.get(final[state]) ?? 0) + weight);
    }
    return starts;
  }

  private add(state: number, weight: number): void {
    this.totals.set(state, (this.totals.get(state) ?? 0) + weight);
    this.episodes++;
  }
}
