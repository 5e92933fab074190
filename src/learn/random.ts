// SplitMix64 (Steele, Lea and Flood), on 32-bit halves: BigInt would be many times slower.

/** The high half of (high, low) × (factorHigh, factorLow) modulo 2⁶⁴. The low half is Math.imul(low, factorLow). */
function productHigh(high: number, low: number, factorHigh: number, factorLow: number): number {
  // The rounded product is within 2¹¹ of the true one, so taking off the exact low half leaves the carry.
  const carry = Math.round(((low >>> 0) * factorLow - (Math.imul(low, factorLow) >>> 0)) * 2 ** -32);
  return (carry + Math.imul(high, factorLow) + Math.imul(low, factorHigh)) | 0;
}

/** A uniform generator on [0, 1) with 53 random bits, from a whole number of at least 0. */
export function uniformGenerator(seed: number): () => number {
  const state = Uint32Array.of(seed / 2 ** 32, seed);
  return (): number => {
    state[1] += 0x7f4a7c15;
    state[0] += state[1] < 0x7f4a7c15 ? 0x9e3779ba : 0x9e3779b9;
    let high = state[0];
    let low = state[1] ^ ((state[1] >>> 30) | (high << 2));
    high = productHigh(high ^ (high >>> 30), low, 0xbf58476d, 0x1ce4e5b9);
    low = Math.imul(low, 0x1ce4e5b9);
    low ^= (low >>> 27) | (high << 5);
    high = productHigh(high ^ (high >>> 27), low, 0x94d049bb, 0x133111eb);
    low = Math.imul(low, 0x133111eb);
    low ^= (low >>> 31) | (high << 1);
    return ((high ^ (high >>> 31)) >>> 0) * 2 ** -32 + (low >>> 11) * 2 ** -53;
  };
}
