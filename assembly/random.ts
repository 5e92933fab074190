// A seeded generator: SplitMix64, with Marsaglia's polar method for normals.
import { logarithm } from "./elementary";
import { Floats } from "./memory";

@unmanaged
export class Generator {
  readonly seed: f64;
  /** What the draws so far have added to the seed. */
  advance: u64;
}

/** A 64-bit constant from its halves, which JavaScript tools can read exactly. */
function word(high: u32, low: u32): u64 {
  return (u64(high) << 32) | u64(low);
}

/** Uniform on [0, 1). */
export function uniform(generator: Generator): f64 {
  generator.advance += word(0x9e3779b9, 0x7f4a7c15);
  let bits = u64(generator.seed) + generator.advance;
  bits = (bits ^ (bits >> 30)) * word(0xbf58476d, 0x1ce4e5b9);
  bits = (bits ^ (bits >> 27)) * word(0x94d049bb, 0x133111eb);
  return f64(i64((bits ^ (bits >> 31)) >> 11)) * (1.0 / 9007199254740992);
}

export function fillUniform(generator: Generator, target: Floats, length: i32): void {
  for (let index = 0; index < length; index++) target[index] = uniform(generator);
}

/** Adds independent normals with the given standard deviation. */
export function addNormals(generator: Generator, target: Floats, deviation: f64, length: i32): void {
  let index = 0;
  while (index < length) {
    const x = 2 * inline.always(uniform(generator)) - 1;
    const y = 2 * inline.always(uniform(generator)) - 1;
    const square = x * x + y * y;
    if (square >= 1 || square === 0) continue;
    const scale = deviation * sqrt((-2 * logarithm(square)) / square);
    target[index] += scale * x;
    if (index + 1 < length) target[index + 1] += scale * y;
    index += 2;
  }
}
