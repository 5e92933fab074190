// Charts as static SVG, so that the page needs no script. The only file that knows the plotting library.
import { BarChart, type BarSeriesOption, LineChart, type LineSeriesOption } from "echarts/charts";
import { GridComponent } from "echarts/components";
import { init, use } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import { barList } from "./bars.js";
import { html, Markup } from "./html.js";
import { formatNumber } from "./numbers.js";

export const COLORS = { worst: "#c2410c", nominal: "#1d63b8", bounds: "#f3c9ae", neutral: "#5b6472" } as const;

export interface Series {
  readonly name: string;
  readonly color: string;
  readonly style: "line" | "dashed" | "steps" | "bars" | "dots";
  /** x is an index on an axis of categories. */
  readonly points: readonly (readonly [x: number, y: number])[];
}

export interface Axis {
  readonly name: string;
  readonly categories?: readonly string[];
  readonly logarithmic?: boolean;
  readonly format?: (value: number) => string;
  readonly range?: readonly [number, number];
  readonly whole?: boolean;
}

export interface Chart {
  /** What the picture shows, for readers who cannot see it. */
  readonly description: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** A shaded range behind the series. */
  readonly band?: {
    readonly name: string;
    readonly points: readonly (readonly [x: number, low: number, high: number])[];
  };
  readonly height?: number;
  /** Draws x downward and y across. */
  readonly sideways?: boolean;
}

const TEXT = { color: COLORS.neutral, fontSize: 12, fontFamily: "sans-serif" };
/** In pixels: the pictures, the room that the other axis takes, and a character of a label and the gap after one. */
const WIDTHS = { wide: 760, narrow: 340, axis: 80, character: 7.5, gap: 8 };
/** The characters that a label keeps at each end, under a line. */
const LABEL_ENDS = 6;
/** The digits of the number beside a bar. */
const BAR_DIGITS = 4;

/** The end stays, since long labels often differ only there. */
function shorten(text: string): string {
  const characters = [...text];
  if (characters.length <= 2 * LABEL_ENDS + 1) return text;
  return `${characters.slice(0, LABEL_ENDS).join("")}…${characters.slice(-LABEL_ENDS).join("")}`;
}

/** Whether every label has room under its bar. A character beyond Latin may be twice as wide. */
function labelsFit(labels: readonly string[], width: number): boolean {
  const length = (text: string): number => text.replace(/[^ -\u024f]/gu, "  ").length;
  const room = WIDTHS.character * Math.max(...labels.map(length)) + WIDTHS.gap;
  return labels.length * room <= width - WIDTHS.axis;
}

/** Whole numbers that count up need not all be written. */
const countsUp = (labels: readonly string[]): boolean =>
  labels.every((text, index) => /^\d{1,6}$/.test(text) && Number(text) === Number(labels[0]) + index);

function axisOption(axis: Axis, fromZero: boolean, allLabels = false): object {
  const { name, categories, logarithmic, format = (value: number): string => formatNumber(value, 10) } = axis;
  const kind = categories
    ? {
        type: "category",
        data: [...categories],
        axisLabel: { ...TEXT, ...(allLabels ? { interval: 0 } : { formatter: shorten }) },
      }
    : {
        type: logarithmic ? "log" : "value",
        scale: !fromZero,
        min: axis.range?.[0],
        max: axis.range?.[1],
        minInterval: axis.whole ? 1 : undefined,
        splitNumber: 5,
        axisLabel: { ...TEXT, formatter: (value: number): string => format(value), hideOverlap: true },
      };
  return {
    ...kind,
    name,
    nameLocation: "middle",
    nameGap: 30,
    nameTextStyle: TEXT,
    axisLine: { onZero: false, lineStyle: { color: "#c9ced6" } },
    splitLine: { lineStyle: { color: "#eceef2" } },
  };
}

function seriesOptions({ series, band, sideways }: Chart): (LineSeriesOption | BarSeriesOption)[] {
  // The library leaves a gap for NaN, but would stretch an axis to an infinite value.
  const place = (x: number, y: number): number[] => {
    const finite = Number.isFinite(y) ? y : Number.NaN;
    return sideways ? [finite, x] : [x, finite];
  };
  const drawn = series.map(({ color, style, points }): LineSeriesOption | BarSeriesOption => {
    const common = { color, data: points.map(([x, y]) => place(x, y)), silent: true, z: 3 };
    if (style === "bars") return { ...common, type: "bar", barMaxWidth: 26, barGap: "8%" };
    return {
      ...common,
      type: "line",
      step: style === "steps" && "end",
      symbol: style === "dots" || (style === "line" && points.length <= 25) ? "circle" : "none",
      symbolSize: style === "dots" ? 11 : 7,
      lineStyle: { width: style === "dots" ? 0 : 2, type: style === "dashed" ? "dashed" : "solid" },
    };
  });
  if (!band) return drawn;
  // The library's way to draw a range: a hidden lower edge, with the width stacked on it.
  const edge = { stack: "band", stackStrategy: "all", silent: true, color: COLORS.bounds } as const;
  const lower = band.points.map(([x, low]) => place(x, low));
  const width = band.points.map(([x, low, high]) => place(x, high - low));
  if (band.points.length === 1) {
    const block = { ...edge, type: "bar", barWidth: 22 } as const;
    return [{ ...block, data: lower, color: "transparent" }, { ...block, data: width, barMinHeight: 2 }, ...drawn];
  }
  const line = { ...edge, type: "line", symbol: "none", lineStyle: { width: 0 } } as const;
  return [{ ...line, data: lower }, { ...line, data: width, areaStyle: { opacity: 0.8 } }, ...drawn];
}

function draw(chart: Chart, width: number): Markup {
  const hasBars = chart.series.some(({ style }) => style === "bars");
  const { categories } = chart.x;
  const allLabels = categories !== undefined && labelsFit(categories, width);
  if (hasBars && categories && !allLabels && !countsUp(categories)) {
    const { name, format = (value: number): string => formatNumber(value, BAR_DIGITS) } = chart.y;
    return html`<p class="axis">${name}</p>${barList(categories, chart.series, format)}`;
  }
  const x = axisOption(chart.x, false, allLabels);
  const y = axisOption(chart.y, hasBars);
  const canvas = init(null, null, { renderer: "svg", ssr: true, width, height: chart.height ?? 280 });
  try {
    canvas.setOption({
      animation: false,
      grid: { left: 4, right: 14, top: 10, bottom: 4, outerBoundsMode: "same", outerBoundsContain: "all" },
      xAxis: chart.sideways ? y : x,
      yAxis: chart.sideways ? { ...x, inverse: true } : y,
      series: seriesOptions(chart),
    });
    return html`<div role="img" aria-label="${chart.description}">${new Markup(canvas.renderToSVGString())}</div>`;
  } finally {
    canvas.dispose();
  }
}

/** The chart with its key, drawn once for wide screens and once for narrow ones. */
export function figure(chart: Chart): Markup {
  use([SVGRenderer, GridComponent, LineChart, BarChart]);
  const keys = [
    ...chart.series,
    ...(chart.band ? [{ name: chart.band.name, color: COLORS.bounds, style: "bars" }] : []),
  ];
  const key = keys.map(
    ({ name, color, style }) => html`<span><i class="${style}" style="color:${color}"></i>${name}</span>`,
  );
  return html`<figure>
<div class="wide">${draw(chart, WIDTHS.wide)}</div><div class="narrow">${draw(chart, WIDTHS.narrow)}</div>
${keys.length > 1 && html`<figcaption>${key}</figcaption>`}
</figure>`;
}
