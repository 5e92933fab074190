// A map from a stretch of bytes to a whole number, so that a word that was seen before needs no string.
import { mix } from "../../model/hash.js";

export const ABSENT = -1;

const WORD = Int32Array.BYTES_PER_ELEMENT;
/** A key of up to so many bytes stands in its slot. A view must reach as far past the start of any key. */
export const SHORT_KEY = 2 * WORD;
/** It is only a shortcut, so it stops growing once its slots, or its long keys, take this many words. */
const MOST_WORDS = 1 << 24;
/**
 * A slot holds a key's length plus 1, and its value. `FIRST` and `SECOND` are the words of a short key. For a long
 * one, they are its hash and where its words start.
 */
const [LENGTH, VALUE, FIRST, SECOND, SLOT] = [0, 1, 2, 3, 4];
const FIRST_SLOTS = 16;
/** By the number of bytes that count. */
const MASKS = Int32Array.of(0, 0xff, 0xffff, 0xffffff, -1, -1, -1, -1, -1);

/** Four bytes from `at` on, with zeros for those from `end` on. */
function wordAt(bytes: DataView, at: number, end: number): number {
  return bytes.getInt32(at, true) & MASKS[Math.max(0, Math.min(end - at, WORD))];
}

function hashOf(bytes: DataView, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at += WORD) hash = mix(hash, wordAt(bytes, at, end));
  return hash;
}

/** Open addressing, at most half full. */
export class ByteMap {
  private slots = new Int32Array(SLOT * FIRST_SLOTS);
  /** A key's first slot is its hash without so many low bits. */
  private shift = Math.clz32(FIRST_SLOTS) + 1;
  private keys = new Int32Array(FIRST_SLOTS);
  private words = 0;
  private size = 0;

  get(bytes: DataView, start: number, end: number): number {
    const length = end - start;
    if (length > SHORT_KEY) return this.getLong(bytes, start, end);
    const { slots } = this;
    const first = bytes.getInt32(start, true) & MASKS[length];
    const second = length > WORD ? bytes.getInt32(start + WORD, true) & MASKS[length - WORD] : 0;
    for (let slot = this.home(first, second); slots[slot + LENGTH] > 0; slot = (slot + SLOT) & (slots.length - 1)) {
      if (slots[slot + FIRST] === first && slots[slot + SECOND] === second && slots[slot + LENGTH] === length + 1)
        return slots[slot + VALUE];
    }
    return ABSENT;
  }

  private getLong(bytes: DataView, start: number, end: number): number {
    const { slots, keys } = this;
    const hash = hashOf(bytes, start, end);
    for (let slot = this.home(hash, 0); slots[slot + LENGTH] > 0; slot = (slot + SLOT) & (slots.length - 1)) {
      if (slots[slot + FIRST] !== hash || slots[slot + LENGTH] !== end - start + 1) continue;
      let at = start;
      for (let word = slots[slot + SECOND]; at < end && keys[word] === wordAt(bytes, at, end); word++) at += WORD;
      if (at >= end) return slots[slot + VALUE];
    }
    return ABSENT;
  }

  private home(first: number, second: number): number {
    return SLOT * (mix(mix(0, first), second) >>> this.shift);
  }

  /** The key must be absent. */
  add(bytes: DataView, start: number, end: number, value: number): void {
    const length = end - start;
    const words = this.words + Math.ceil(length / WORD);
    if (words > MOST_WORDS || SLOT * this.size > MOST_WORDS) return;
    if (2 * SLOT * ++this.size > this.slots.length) this.grow();
    if (length <= SHORT_KEY) {
      this.place(length + 1, value, wordAt(bytes, start, end), wordAt(bytes, start + WORD, end));
      return;
    }
    if (words > this.keys.length) {
      const larger = new Int32Array(2 * words);
      larger.set(this.keys);
      this.keys = larger;
    }
    this.place(length + 1, value, hashOf(bytes, start, end), this.words);
    for (let at = start; at < end; at += WORD) this.keys[this.words++] = wordAt(bytes, at, end);
  }

  private place(length: number, value: number, first: number, second: number): void {
    const { slots } = this;
    let slot = this.home(first, length > SHORT_KEY + 1 ? 0 : second);
    while (slots[slot + LENGTH] > 0) slot = (slot + SLOT) & (slots.length - 1);
    slots[slot + LENGTH] = length;
    slots[slot + VALUE] = value;
    slots[slot + FIRST] = first;
    slots[slot + SECOND] = second;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.shift--;
    for (let slot = 0; slot < old.length; slot += SLOT) {
      if (old[slot + LENGTH] > 0)
        this.place(old[slot + LENGTH], old[slot + VALUE], old[slot + FIRST], old[slot + SECOND]);
    }
  }
}
