// Splits counts at random, as if the observations behind them were dealt into two piles.
// Each row gives up a fixed share, so no pair is missing from a pile by bad luck.

/** A count this near a whole number is one, summed with rounding. */
const WHOLE = 1e-9;
/** Beyond this variance a hypergeometric draw is normal, as far as any result can tell. */
const NORMAL_VARIANCE = 1e4;
/** The chance, relative to the likeliest, below which a draw is left out. */
const NEGLIGIBLE = 1e-17;

export type Uniform = () => number;

/** How many of `size` marked items are among `draws` that are taken from them and `others`. */
export function hypergeometric(size: number, others: number, draws: number, uniform: Uniform): number {
  const [least, most] = [Math.max(0, draws - others), Math.min(size, draws)];
  if (least >= most) return most;
  const total = size + others;
  const clamp = (count: number): number => Math.min(Math.max(count, least), most);
  const mean = (draws * size) / total;
  const variance = (mean * (others / total) * (total - draws)) / (total - 1);
  if (variance > NORMAL_VARIANCE) {
    const normal = Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
    return clamp(Math.round(mean + Math.sqrt(variance) * normal));
  }
  // The chance of count + 1 over that of count.
  const ratio = (count: number): number =>
    ((size - count) * (draws - count)) / ((count + 1) * (others - draws + count + 1));
  let count = clamp(Math.round(mean));
  let chance = 1;
  while (count > least && chance > NEGLIGIBLE) chance /= ratio(--count);
  let sum = chance;
  for (let next = count, term = chance; next < most && (next < mean || term > NEGLIGIBLE); next++) {
    term *= ratio(next);
    sum += term;
  }
  for (let left = uniform() * sum - chance; left > 0 && count < most; left -= chance) chance *= ratio(count++);
  return count;
}

const wholePart = (count: number): number => Math.floor(count + WHOLE);

/** Writes the part of one row's `counts` that is taken. */
function splitRow(counts: Float64Array, taken: Float64Array, share: number, uniform: Uniform): void {
  let left = 0;
  let fractions = 0;
  for (const count of counts) {
    left += wholePart(count);
    fractions += Math.max(0, count - wholePart(count));
  }
  if (left > Number.MAX_SAFE_INTEGER) {
    taken.set(counts.map((count) => share * count));
    return;
  }
  left += Math.max(0, Math.ceil(fractions - WHOLE * counts.length));
  let wanted = Math.min(Math.max(1, Math.min(Math.round(share * left), left - 1)), left);
  const draw = (size: number): number => {
    left -= size;
    const drawn = hypergeometric(size, Math.max(0, left), wanted, uniform);
    wanted -= drawn;
    return drawn;
  };
  // Fractions are laid end to end and cut into observations, each of which goes to one pile. An observation whose cost
  // was spread onto two neighbouring outcomes thus stays in one piece.
  let room = 0;
  let isTaken = 0;
  counts.forEach((count, entry) => {
    const whole = wholePart(count);
    let part = whole > 0 ? draw(whole) : 0;
    let fraction = count - whole;
    if (fraction > room + WHOLE) {
      part += isTaken * room;
      fraction -= room;
      room = 1;
      isTaken = draw(1);
    }
    if (fraction > WHOLE) {
      part += isTaken * fraction;
      room -= fraction;
    }
    taken[entry] = count - part <= 2 * WHOLE && part > 0 ? count : part;
  });
}

/**
 * Two piles that add up to `counts`. The first has `share` of each row, rounded. It gets at least one observation, and so does
 * the second if there are two. Row i runs from `rowStart[i]` to `rowStart[i + 1]`.
 */
export function splitCounts(
  counts: Float64Array,
  rowStart: ArrayLike<number>,
  share: number,
  uniform: Uniform,
): [taken: Float64Array, rest: Float64Array] {
  const taken = new Float64Array(counts.length);
  for (let row = 0; row + 1 < rowStart.length; row++) {
    const [start, end] = [rowStart[row], rowStart[row + 1]];
    if (end > start) splitRow(counts.subarray(start, end), taken.subarray(start, end), share, uniform);
  }
  return [taken, counts.map((count, entry) => Math.max(0, count - taken[entry]))];
}

/** The sum of each row. */
export function sumByRow(counts: Float64Array, rowStart: ArrayLike<number>): Float64Array {
  const sums = new Float64Array(rowStart.length - 1);
  for (let row = 0; row < sums.length; row++) {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) sums[row] += counts[entry];
    const whole = Math.round(sums[row]);
    if (Math.abs(sums[row] - whole) <= WHOLE * whole) sums[row] = whole;
  }
  return sums;
}
