// A map from a stretch of bytes to a whole number, so that a word that was seen before needs no string.

export const ABSENT = -1;

const WORD = Int32Array.BYTES_PER_ELEMENT;
/** 2³² over the golden ratio. */
const MULTIPLIER = 0x9e3779b1 | 0;
/** It is only a shortcut, so it stops growing once its keys take this many words. */
const MOST_WORDS = 1 << 24;
/** A slot holds a key's hash, its length plus 1, where its words start, and its value. */
const [HASH, LENGTH, START, VALUE, SLOT] = [0, 1, 2, 3, 4];
const FIRST_SLOTS = 16;

/** Four bytes from `at` on, with zeros for those from `end` on. */
function wordAt(bytes: DataView, at: number, end: number): number {
  const word = bytes.getInt32(at, true);
  return end - at >= WORD ? word : word & ~(-1 << (8 * (end - at)));
}

function hashOf(bytes: DataView, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at += WORD) {
    hash = Math.imul(hash ^ wordAt(bytes, at, end), MULTIPLIER);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, MULTIPLIER);
}

/** Open addressing, at most half full. A view must reach three bytes past the end of any key. */
export class ByteMap {
  private slots = new Int32Array(SLOT * FIRST_SLOTS);
  /** A key's first slot is its hash without so many low bits. */
  private shift = Math.clz32(FIRST_SLOTS) + 1;
  private keys = new Int32Array(FIRST_SLOTS);
  private words = 0;
  private size = 0;

  get(bytes: DataView, start: number, end: number): number {
    const { slots, keys } = this;
    const hash = hashOf(bytes, start, end);
    for (let slot = SLOT * (hash >>> this.shift); slots[slot + LENGTH] > 0; slot = (slot + SLOT) & (slots.length - 1)) {
      if (slots[slot + HASH] !== hash || slots[slot + LENGTH] !== end - start + 1) continue;
      let at = start;
      for (let word = slots[slot + START]; at < end && keys[word] === wordAt(bytes, at, end); word++) at += WORD;
      if (at >= end) return slots[slot + VALUE];
    }
    return ABSENT;
  }

  /** The key must be absent. */
  add(bytes: DataView, start: number, end: number, value: number): void {
    const words = this.words + Math.ceil((end - start) / WORD);
    if (words > MOST_WORDS || SLOT * this.size > MOST_WORDS) return;
    if (words > this.keys.length) {
      const larger = new Int32Array(2 * words);
      larger.set(this.keys);
      this.keys = larger;
    }
    if (2 * SLOT * ++this.size > this.slots.length) this.grow();
    this.place(hashOf(bytes, start, end), end - start + 1, this.words, value);
    for (let at = start; at < end; at += WORD) this.keys[this.words++] = wordAt(bytes, at, end);
  }

  private place(hash: number, length: number, start: number, value: number): void {
    const { slots } = this;
    let slot = SLOT * (hash >>> this.shift);
    while (slots[slot + LENGTH] > 0) slot = (slot + SLOT) & (slots.length - 1);
    slots[slot + HASH] = hash;
    slots[slot + LENGTH] = length;
    slots[slot + START] = start;
    slots[slot + VALUE] = value;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.shift--;
    for (let slot = 0; slot < old.length; slot += SLOT) {
      if (old[slot + LENGTH] > 0)
        this.place(old[slot + HASH], old[slot + LENGTH], old[slot + START], old[slot + VALUE]);
    }
  }
}
