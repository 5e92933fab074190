// The readers' own columns are of no use once they are a model, so `createMdp` may keep them and save a copy.

/** Set on `transitions` whose `next` and `probability` may be changed and kept. Each bundle has a copy of this file. */
export const SPENT = Symbol.for("robust-mdp.spent");

/** A model is copied to a worker with its whole buffers, so a column must fill at least this share of its own. */
const LEAST_FILL = 1 / 4;

/** Room for what is made of a column: the column itself if it is spent and suits, or else a new array. */
export function roomFor<Values extends Int32Array | Float64Array>(
  column: ArrayLike<number>,
  isSpent: boolean,
  Type: new (length: number) => Values,
): Values {
  const suits = isSpent && column instanceof Type && column.byteLength >= LEAST_FILL * column.buffer.byteLength;
  return suits ? column : new Type(column.length);
}
