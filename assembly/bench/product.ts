// The yardstick of the dense LU: a matrix product on packed 4 × 4 tiles. Only the benchmark compiles it.
// Larger tiles and unrolled loops are slower, because they spill registers.
import { Floats } from "../memory";

/** The columns of the right factor that are packed at a time. */
const BLOCK = 64;

/** Writes a 4 × 4 tile from four packed rows and four packed columns. */
function multiplyTile(tile: Floats, size: i32, rows: usize, columns: usize): void {
  let sum00 = f64x2.splat(0);
  let sum01 = sum00;
  let sum10 = sum00;
  let sum11 = sum00;
  let sum20 = sum00;
  let sum21 = sum00;
  let sum30 = sum00;
  let sum31 = sum00;
  for (let offset: usize = 0, end = usize(size) << 5; offset !== end; offset += 32) {
    const first = v128.load(columns + offset);
    const second = v128.load(columns + offset, 16);
    let entry = v128.load64_splat(rows + offset);
    sum00 = f64x2.add(sum00, f64x2.mul(entry, first));
    sum01 = f64x2.add(sum01, f64x2.mul(entry, second));
    entry = v128.load64_splat(rows + offset, 8);
    sum10 = f64x2.add(sum10, f64x2.mul(entry, first));
    sum11 = f64x2.add(sum11, f64x2.mul(entry, second));
    entry = v128.load64_splat(rows + offset, 16);
    sum20 = f64x2.add(sum20, f64x2.mul(entry, first));
    sum21 = f64x2.add(sum21, f64x2.mul(entry, second));
    entry = v128.load64_splat(rows + offset, 24);
    sum30 = f64x2.add(sum30, f64x2.mul(entry, first));
    sum31 = f64x2.add(sum31, f64x2.mul(entry, second));
  }
  tile.setLanes(0, sum00);
  tile.setLanes(2, sum01);
  tile.setLanes(size, sum10);
  tile.setLanes(size + 2, sum11);
  tile.setLanes(2 * size, sum20);
  tile.setLanes(2 * size + 2, sum21);
  tile.setLanes(3 * size, sum30);
  tile.setLanes(3 * size + 2, sum31);
}

/** Interleaves four lines of a matrix, which lie `across` apart and run in steps of `along`. */
function pack(lines: Floats, across: i32, along: i32, size: i32, packed: Floats): void {
  for (let index = 0; index < size; index++) {
    const source = lines.from(index * along);
    packed.setLanes(4 * index, f64x2(source[0], source[across]));
    packed.setLanes(4 * index + 2, f64x2(source[2 * across], source[3 * across]));
  }
}

/** `matrices` holds two factors by rows, their product, and scratch for two more. `size` is a multiple of 4. */
export function multiplyMatrices(matrices: Floats, size: i32): void {
  const area = size * size;
  const rows = matrices.from(3 * area);
  const columns = matrices.from(4 * area);
  for (let line = 0; line < size; line += 4) {
    pack(matrices.from(line * size), size, 1, size, rows.from(line * size));
    pack(matrices.from(area + line), 1, size, size, columns.from(line * size));
  }
  for (let first = 0; first < size; first += BLOCK) {
    for (let row = 0; row < size; row += 4) {
      for (let column = first; column < min(size, first + BLOCK); column += 4) {
        const tile = matrices.from(2 * area + row * size + column);
        multiplyTile(
          tile,
          size,
          changetype<usize>(rows.from(row * size)),
          changetype<usize>(columns.from(column * size)),
        );
      }
    }
  }
}
