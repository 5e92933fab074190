// One colour scale for the values of both panels: pale is good, dark is bad.
import type { Result } from "../src/index.js";
import { type Enclosed, Figures } from "../src/report/figures.js";
import { html, type Markup } from "../src/report/html.js";
import { formatNumber } from "../src/report/numbers.js";

const STOPS = ["#fffbe8", "#fee3a0", "#f9a863", "#c9403f", "#5e1446"];

export class HeatScale {
  private readonly best: number;
  private readonly worst: number;

  constructor(results: readonly (Enclosed & Pick<Result, "stateValues" | "objective">)[]) {
    const finite = results
      .flatMap((result) => result.stateValues.map(new Figures(result).plain))
      .filter(Number.isFinite);
    const values = finite.length > 0 ? finite : [0];
    const low = values.reduce((least, value) => Math.min(least, value));
    const high = values.reduce((most, value) => Math.max(most, value));
    [this.best, this.worst] = results[0].objective === "cost" ? [low, high] : [high, low];
  }

  /** The square root keeps one very bad state from making all the others look alike. */
  colors(value: number): { fill: string; ink: string } {
    const share = Math.sqrt(Math.min(1, Math.max(0, (value - this.best) / (this.worst - this.best))) || 0);
    const position = share * (STOPS.length - 1);
    const stop = Math.min(Math.floor(position), STOPS.length - 2);
    const fill = `color-mix(in oklab, ${STOPS[stop]}, ${STOPS[stop + 1]} ${(100 * (position - stop)).toFixed(1)}%)`;
    return { fill, ink: share > 0.7 ? "#fff" : "#241015" };
  }

  legend(name: string): Markup {
    const gradient = `background:linear-gradient(to right in oklab, ${STOPS.join(", ")})`;
    return html`${name}: <span class="scale"><span>${formatNumber(this.best, 3)}</span><i style="${gradient}"></i><span>${formatNumber(this.worst, 3)}</span></span>`;
  }
}
