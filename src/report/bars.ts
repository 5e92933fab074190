// Bars that run across the page, each under its whole label. They are HTML, so a label of any length wraps.
import { html, label, type Markup } from "./html.js";

export interface BarSeries {
  readonly color: string;
  /** The index of a label, and its value. */
  readonly points: readonly (readonly [index: number, value: number])[];
}

/** Where the bar of each of `values` lies on a track that holds them all and 0, as CSS. An infinite value has none. */
export function barPlaces(values: readonly number[]): (value: number) => string {
  const finite = values.filter(Number.isFinite);
  const [low, high] = [Math.min(0, ...finite), Math.max(0, ...finite)];
  const percent = (length: number): string => `${((100 * length) / (high - low) || 0).toFixed(1)}%`;
  return (value) =>
    Number.isFinite(value)
      ? `margin-left:${percent(Math.min(0, value) - low)};width:${percent(Math.abs(value))}`
      : "visibility:hidden";
}

export function barList(
  labels: readonly string[],
  series: readonly BarSeries[],
  format: (value: number) => string,
): Markup {
  const place = barPlaces(series.flatMap(({ points }) => points.map(([, value]) => value)));
  const rows = labels.map((text, index) => {
    const bars = series.flatMap(({ color, points }) =>
      points
        .filter(([at]) => at === index)
        .map(
          ([, value]) =>
            html`<span><i style="color:${color};${place(value)}"></i></span><small>${format(value)}</small>`,
        ),
    );
    return html`${label(text)}${bars}\n`;
  });
  return html`<div class="bar-list">${rows}</div>`;
}
