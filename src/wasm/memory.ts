// A stack allocator over linear memory: allocate, call, copy out, rewind.
// An object allocates in its constructor, so that it never holds memory of an inner, shorter scope.
import type { Pointer, Resident, StructLayout } from "../../build/generated/boundary.js";
import { RobustMdpError } from "../errors.js";
import { loadWasm, wasm } from "./instance.js";

const PAGE = 65536;
const LIMIT = 2 ** 32 - PAGE;
/** A cache line. */
const ALIGNMENT = 64;
/** Growing is slow and untouched pages are free, so the memory grows by a little more than is needed. */
const SPARE_SHARE = 1 / 8;
const LEAST_SPARE = 2 ** 20;
const MOST_SPARE = 2 ** 26;

let top = 0;
let capacity = 0;
let memory: DataView;

/** Runs `work` and frees all that it allocated, even if it throws. Scopes nest. */
export function withMemory<Value>(work: () => Value): Value {
  loadWasm();
  const mark = top || wasm.heapBase();
  top = mark;
  try {
    return work();
  } finally {
    top = mark;
  }
}

/** Whether `bytes` more would fit. */
export function hasMemory(bytes: number): boolean {
  return top + bytes <= LIMIT;
}

/** Refuses `what` before anything is allocated for it, if `bytes` more would not fit. */
export function requireMemory(bytes: number, what: () => string): void {
  if (hasMemory(bytes)) return;
  const size = ((top + bytes) / 2 ** 30).toFixed(1);
  throw new RobustMdpError("too-large", `${what()} needs at least ${size} GiB, but WebAssembly's limit is 4 GiB.`);
}

/** The only two places where an address and a number meet. */
const toPointer = <Target extends string>(address: number): Pointer<Target> => address as unknown as Pointer<Target>;
const toAddress = (pointer: Pointer<string>): number => pointer as unknown as number;

function allocate<Target extends string>(bytes: number): Pointer<Target> {
  requireMemory(bytes + ALIGNMENT, () => "The problem");
  const address = Math.ceil(top / ALIGNMENT) * ALIGNMENT;
  const end = address + bytes;
  if (end > capacity) {
    const wanted = Math.min(LIMIT, end + Math.min(end * SPARE_SHARE, MOST_SPARE) + LEAST_SPARE);
    try {
      wasm.memory.grow(Math.ceil((wanted - wasm.memory.buffer.byteLength) / PAGE));
    } catch (cause) {
      const size = Math.ceil(wanted / 2 ** 20);
      throw new RobustMdpError("too-large", `The problem needs ${size} MiB, which this runtime refused.`, { cause });
    }
    capacity = wasm.memory.buffer.byteLength;
    memory = new DataView(wasm.memory.buffer);
  }
  top = end;
  return toPointer(address);
}

/** One `@unmanaged` class of assembly/, with its `readonly` fields as given and the others 0. */
export function createStruct<Name extends string, Fields extends object>(
  { bytes, doubles, words }: StructLayout<Name, Fields>,
  fields: NoInfer<Fields>,
): Pointer<Name> {
  const length = Math.ceil(bytes / 8);
  const address = toAddress(Floats.zeros(length).pointer);
  const given = fields as Record<string, number | Resident<string> | undefined>;
  for (const name in doubles) memory.setFloat64(address + doubles[name], given[name] as number, true);
  for (const name in words) {
    const field = given[name] ?? 0;
    memory.setInt32(address + words[name], typeof field === "number" ? field : toAddress(field.pointer), true);
  }
  return toPointer(address);
}

/** Doubles in linear memory. A new array holds stale data; `Floats.zeros` clears it. */
export class Floats {
  private cached: Float64Array | undefined;

  constructor(
    readonly length: number,
    readonly pointer: Pointer<"Floats"> = allocate(8 * length),
  ) {}

  static zeros(length: number): Floats {
    return new Floats(length).fill(0);
  }

  static from(values: ArrayLike<number>): Floats {
    const array = new Floats(values.length);
    array.view.set(values);
    return array;
  }

  /** Valid until the next allocation or user callback: growing the memory detaches views. */
  get view(): Float64Array {
    if (!this.cached?.length) this.cached = new Float64Array(wasm.memory.buffer, toAddress(this.pointer), this.length);
    return this.cached;
  }

  /** A window on the same memory. */
  part(start: number, length: number): Floats {
    return new Floats(length, toPointer(toAddress(this.pointer) + 8 * start));
  }

  fill(value: number): this {
    wasm.fill(this.pointer, value, this.length);
    return this;
  }

  copy(source: Floats): this {
    wasm.copy(this.pointer, source.pointer, this.length);
    return this;
  }

  /** this = leftScale·left + rightScale·right */
  combine(leftScale: number, left: Floats, rightScale: number, right: Floats): this {
    wasm.combine(this.pointer, leftScale, left.pointer, rightScale, right.pointer, this.length);
    return this;
  }

  dot(other: Floats): number {
    return wasm.dot(this.pointer, other.pointer, this.length);
  }

  /** max over i of this[i] − other[i] */
  largestExcess(other: Floats): number {
    return wasm.largestCombination(1, this.pointer, -1, other.pointer, this.length);
  }

  /** The distance from 0 to the range of the elements. */
  clearance(): number {
    return Math.max(0, -this.largestMultiple(1), -this.largestMultiple(-1));
  }

  private largestMultiple(scale: number): number {
    return wasm.largestCombination(scale, this.pointer, 0, this.pointer, this.length);
  }

  /** max over i of |this[i]| */
  magnitude(): number {
    return Math.max(0, this.largestMultiple(1), this.largestMultiple(-1));
  }
}

/** `count` arrays of one length, back to back. */
export class Runs {
  readonly all: Floats;
  readonly each: readonly Floats[];

  constructor(count: number, length: number) {
    this.all = Floats.zeros(count * length);
    this.each = Array.from({ length: count }, (_, index) => this.all.part(index * length, length));
  }
}

/** 32-bit integers in linear memory. A new array holds stale data. */
export class Integers {
  readonly pointer: Pointer<"Integers">;
  private cached: Int32Array | undefined;

  constructor(readonly length: number) {
    this.pointer = allocate(4 * length);
  }

  static from(values: ArrayLike<number>): Integers {
    const array = new Integers(values.length);
    array.view.set(values);
    return array;
  }

  /** Valid until the next allocation or user callback. */
  get view(): Int32Array {
    if (!this.cached?.length) this.cached = new Int32Array(wasm.memory.buffer, toAddress(this.pointer), this.length);
    return this.cached;
  }

  /** A copy of the first `count` bytes. */
  bytes(count: number): Uint8Array {
    return new Uint8Array(wasm.memory.buffer, toAddress(this.pointer), count).slice();
  }
}
