// Where a worst case spends its budget. It needs no picture, so the playground shows it too.
import type { PairShare } from "../learn/types.js";
import { bar, label, type Markup, table } from "./html.js";
import { formatNumber, formatPercent } from "./numbers.js";

const MOST_SHARES = 10;
export const LEAST_SHARE = 0.0005;

/** The pairs with the largest shares of a budget. */
export function shareTable(shares: readonly PairShare[]): Markup {
  return table(
    shares.slice(0, MOST_SHARES).filter(({ share }) => share >= LEAST_SHARE),
    [
      { heading: "State", cell: ({ state }) => label(state) },
      { heading: "Action", cell: ({ action }) => label(action) },
      { heading: "Visits", numeric: true, cell: ({ visits }) => formatNumber(visits, 10) },
      { heading: "Share of the budget", numeric: true, cell: ({ share }) => [formatPercent(share), bar(0, share)] },
    ],
  );
}
