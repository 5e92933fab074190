// What `npm run test:sweeps` does and `npm test` leaves out.
//
// - A loop over many seeds is written `for (const seed of seeds(300))`. The quick run takes the first few.
// - A long list of cases is written `test.each(sweep(cases, isQuick))`.
// - Another long test is written `test.runIf(SWEEPING)(…)`, and a check on a whole sweep `if (SWEEPING) expect(…)`.
import { range } from "./random.js";

export const SWEEPING = process.env.SWEEPS === "1";

/** Most tests choose their variants by a remainder such as `seed % 6`, and this many seeds meet each of those. */
const QUICK_SEEDS = 6;

/** The seeds from 0 to below `count`, or in the quick run to below `quick`. */
export const seeds = (count, quick = QUICK_SEEDS) => range(SWEEPING ? count : Math.min(count, quick));

/** All of `cases`, or in the quick run those that `isQuick` picks. */
export const sweep = (cases, isQuick) => (SWEEPING ? cases : cases.filter(isQuick));
