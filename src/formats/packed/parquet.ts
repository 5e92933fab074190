// The rows of a Parquet file, one row group at a time.
import { parquetMetadata, parquetRead, parquetSchema } from "hyparquet";
import {
  decompressBrotli,
  decompressGzip,
  decompressLz4,
  decompressLz4Raw,
  decompressZstd,
} from "hyparquet-compressors";

/** Snappy is built into the reader. */
const compressors = {
  GZIP: decompressGzip,
  BROTLI: decompressBrotli,
  ZSTD: (input: Uint8Array) => decompressZstd(input),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
};

const BATCH = 1024;
const NANOS_IN_SECOND = 1_000_000_000n;

/** A Date would drop all below a millisecond, and so tie rows that are not tied. */
function timestamp(nanos: bigint): string {
  const fraction = ((nanos % NANOS_IN_SECOND) + NANOS_IN_SECOND) % NANOS_IN_SECOND;
  const whole = new Date(Number((nanos - fraction) / 1_000_000n)).toISOString().slice(0, -5);
  return fraction === 0n ? whole : `${whole}.${String(fraction).padStart(9, "0")}`;
}

const parsers = {
  timestampFromMicroseconds: (micros: bigint) => timestamp(1000n * micros),
  timestampFromNanoseconds: timestamp,
};

/** The shortest decimal that gives the same single-precision number: 0.1, not 0.10000000149. */
function shortest(value: unknown): unknown {
  if (typeof value !== "number" || Number.isInteger(value)) return value;
  for (let digits = 6; digits <= 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return value;
}

/** Batches of rows. The first holds only the names of the columns. */
export async function* readParquet(bytes: Uint8Array<ArrayBuffer>): AsyncGenerator<unknown[][]> {
  const file = bytes.buffer;
  const metadata = parquetMetadata(file);
  const fields = parquetSchema(metadata).children.map(({ element }) => element);
  yield [fields.map(({ name }) => name)];
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const count = Number(group.num_rows);
    const columns = new Map(fields.map(({ name }) => [name, new Array<unknown>(count)]));
    await parquetRead({
      file,
      metadata,
      compressors,
      parsers,
      rowStart,
      rowEnd: rowStart + count,
      onChunk: ({ columnName, columnData, rowStart: first }) => {
        const column = columns.get(columnName) as unknown[];
        for (let row = 0; row < columnData.length; row++) column[first - rowStart + row] = columnData[row];
      },
    });
    const values = fields.map(({ name, type }) => {
      const column = columns.get(name) as unknown[];
      if (count > 0 && !(count - 1 in column)) throw new Error(`the column ${name} is cut short`);
      return type === "FLOAT" ? column.map(shortest) : column;
    });
    for (let first = 0; first < count; first += BATCH) {
      const length = Math.min(BATCH, count - first);
      yield Array.from({ length }, (_, row) => values.map((column) => column[first + row]));
    }
    rowStart += count;
  }
}
