import { COLORS } from "./chart.js";
import { Markup } from "./html.js";

export const STYLE = new Markup(`
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 40px 20px; max-width: 800px; font: 16px/1.55 system-ui, sans-serif; color: #1b2230; background: #fff; }
h1 { margin: 0; font-size: 30px; line-height: 1.2; overflow-wrap: anywhere; }
h2 { margin: 40px 0 8px; font-size: 20px; }
p { margin: 10px 0; overflow-wrap: anywhere; }
header p, footer, dt, dd, figcaption, th, .same { color: ${COLORS.neutral}; }
footer { margin-top: 48px; padding-top: 12px; border-top: 1px solid #dfe3e9; font-size: 14px; }
.lead { font-size: 17px; }
.notes { margin: 20px 0 0; padding: 10px 16px 10px 32px; border-radius: 8px; background: #fdf6e3; font-size: 15px; overflow-wrap: anywhere; }
.cards { display: flex; flex-wrap: wrap; gap: 12px; margin: 18px 0; }
.card { flex: 1 1 150px; overflow-wrap: break-word; max-width: 100%; padding: 12px 16px; border-radius: 8px; background: #f4f6f9; font-size: 13px; }
.card:last-child { flex-basis: auto; }
.card dt { font-size: 14px; font-weight: 600; }
.card dd { margin: 0; }
.card b { display: block; font-size: 23px; color: #1b2230; }
.card.nominal b { color: ${COLORS.nominal}; }
.card.worst b { color: ${COLORS.worst}; }
figure { margin: 16px 0; break-inside: avoid; }
svg { display: block; width: 100%; height: auto; }
figcaption { display: flex; flex-wrap: wrap; justify-content: center; gap: 2px 20px; margin-top: 6px; font-size: 13px; }
figcaption i { display: inline-block; width: 18px; margin-right: 6px; border-top: 3px solid; vertical-align: middle; }
figcaption .dashed { border-top: 2px dashed; }
figcaption .bars, figcaption .dots { width: 11px; border-top-width: 11px; }
figcaption .dots { border: 5.5px solid; border-radius: 50%; }
.axis { margin: 0; font-size: 13px; color: ${COLORS.neutral}; }
.bar-list { display: grid; grid-template-columns: minmax(0, 1fr) auto; align-items: center; gap: 0 8px; font-size: 14px; line-height: 1.3; }
.bar-list bdi { grid-column: 1 / -1; margin-top: 8px; overflow-wrap: anywhere; text-align: left; }
.bar-list i { display: block; min-width: 1px; border-top: 10px solid; }
.bar-list small { text-align: right; font-variant-numeric: tabular-nums; }
.narrow { display: none; }
.table { margin: 14px 0; overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 10px; border-bottom: 1px solid #eceef2; text-align: left; }
th { border-bottom-color: #c9ced6; font-weight: 600; }
td bdi { overflow-wrap: anywhere; }
.number { text-align: right; }
td.number { white-space: nowrap; }
.bar { position: relative; display: inline-block; width: 130px; height: 9px; margin-left: 10px; background: #eceef2; }
.bar, .bar i, .card { print-color-adjust: exact; }
.bar i { position: absolute; height: 100%; min-width: 2px; }
.more { background: ${COLORS.worst}; }
.less { background: ${COLORS.nominal}; }
summary { padding: 10px 0; font-weight: 600; cursor: pointer; }
main > details { border-top: 1px solid #dfe3e9; }
main > details > section:first-of-type h2 { margin-top: 8px; }
main > details[open] { padding-bottom: 28px; }
@media screen and (max-width: 560px) {
  body { padding: 24px 16px; }
  h1 { font-size: 24px; }
  th, td { padding: 6px 5px; }
  .wide, .bar { display: none; }
  .narrow { display: block; }
  .stacked thead { display: none; }
  .stacked table, .stacked tbody { display: block; }
  .stacked tr { display: flex; flex-wrap: wrap; gap: 4px 16px; padding: 8px 0; border-bottom: 1px solid #c9ced6; }
  .stacked td { min-width: 4.5em; max-width: 100%; padding: 0; border: 0; text-align: left; white-space: normal; }
  .stacked td:first-child { flex-basis: 100%; font-weight: 600; }
  .stacked td:empty { display: none; }
  .stacked td::before { content: attr(data-heading); display: block; font-size: 12px; font-weight: 400; color: ${COLORS.neutral}; }
  .stacked td:first-child::before { display: inline; margin-right: 8px; }
}
`);
