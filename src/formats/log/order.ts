// Groups rows by their unit, and puts each group in order of time.

/** Time starts again in a group if this share of the evidence says so. */
const RESTARTS = 0.9;
/** The order of the file shows nothing once this share of its moves go against the rest. */
const SHUFFLED = 0.1;

export interface Ordering {
  /** The rows, group after group. */
  readonly rows: Int32Array;
  /** Where each group starts in `rows`, and where the last ends. */
  readonly groupStart: Int32Array;
  /** By group: whether it holds several episodes in a row, so that it was left as the file has it. */
  readonly restarts: Uint8Array;
  /** The number of groups that had to be sorted. A group that the file lists backwards is not among them. */
  readonly sorted: number;
  /** Whether the file lists the latest row first. */
  readonly backwards: boolean;
  /** Whether the order of the file says nothing about that of tied rows. */
  readonly shuffled: boolean;
}

/** A counting sort, which keeps the order of the file within a unit. */
function group(count: number, unit: Int32Array | undefined, units: number): Pick<Ordering, "rows" | "groupStart"> {
  const rows = new Int32Array(count);
  if (!unit) return { rows: rows.map((_, row) => row), groupStart: Int32Array.of(0, count) };
  const groupStart = new Int32Array(units + 1);
  for (let row = 0; row < count; row++) groupStart[unit[row] + 1]++;
  for (let index = 0; index < units; index++) groupStart[index + 1] += groupStart[index];
  const free = groupStart.slice();
  for (let row = 0; row < count; row++) rows[free[unit[row]]++] = row;
  return { rows, groupStart };
}

/** Whether time falls back in these rows because a new episode starts, and not because they are out of order. */
function startsAgain(rows: Int32Array, time: Float64Array, flags: Uint8Array): boolean {
  let [rises, risesByOne, falls, afterEnd, toStart] = [0, 0, 0, 0, 0];
  for (let at = 1; at < rows.length; at++) {
    const move = time[rows[at]] - time[rows[at - 1]];
    if (move > 0) {
      rises++;
      if (move === 1) risesByOne++;
    } else {
      falls++;
      if (flags[rows[at - 1]]) afterEnd++;
      if (flags[rows[at - 1]] || time[rows[at]] === time[rows[0]]) toStart++;
    }
  }
  if (afterEnd === falls) return true;
  if (rises === 0 || (toStart < RESTARTS * falls && risesByOne < RESTARTS * rises)) return false;
  // Without a time that comes twice, the rows are one history.
  const times = Float64Array.from(rows, (row) => time[row]).sort();
  return times.some((value, at) => value === times[at - 1]);
}

/** `flags` is not 0 in the rows that end an episode. */
export function orderRows(
  flags: Uint8Array,
  unit: Int32Array | undefined,
  units: number,
  time: Float64Array | undefined,
): Ordering {
  const { rows, groupStart } = group(flags.length, unit, units);
  const groups = groupStart.length - 1;
  const restarts = new Uint8Array(groups);
  if (!time) return { rows, groupStart, restarts, sorted: 0, backwards: false, shuffled: false };
  const [rises, falls] = [0, 1].map(() => new Int32Array(groups));
  for (let index = 0; index < groups; index++) {
    for (let at = groupStart[index] + 1; at < groupStart[index + 1]; at++) {
      const move = time[rows[at]] - time[rows[at - 1]];
      if (move !== 0) (move > 0 ? rises : falls)[index]++;
    }
  }
  const total = (counts: Int32Array): number => counts.reduce((sum, count) => sum + count, 0);
  const backwards = total(falls) > total(rises);
  const against = backwards ? rises : falls;
  const direction = backwards ? -1 : 1;
  let [sorted, stray] = [0, 0];
  for (let index = 0; index < groups; index++) {
    if (!backwards && against[index] === 0) continue;
    const own = rows.subarray(groupStart[index], groupStart[index + 1]);
    if (backwards) own.reverse();
    if (against[index] === 0) continue;
    if (startsAgain(own, time, flags)) restarts[index] = 1;
    else {
      own.sort((left, right) => time[left] - time[right] || direction * (left - right));
      sorted++;
      stray += against[index];
    }
  }
  return { rows, groupStart, restarts, sorted, backwards, shuffled: stray > SHUFFLED * (total(rises) + total(falls)) };
}
