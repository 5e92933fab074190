// Typed, unchecked views of linear memory. TypeScript allocates everything: no routine here does.
// It also fills the `readonly` fields of the @unmanaged classes, by a layout that build/boundary.mjs generates.

/** A pointer to doubles. */
@unmanaged
export class Floats {
  [key: number]: f64;

  @inline
  @operator("[]")
  get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (usize(index) << 3));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (usize(index) << 3), value);
  }

  /** Elements `index` and `index + 1` as one vector. */
  @inline
  lanes(index: i32): v128 {
    return v128.load(changetype<usize>(this) + (usize(index) << 3));
  }

  @inline
  setLanes(index: i32, value: v128): void {
    v128.store(changetype<usize>(this) + (usize(index) << 3), value);
  }

  /** As `lanes`, with 0 in place of the element at `length`. */
  @inline
  lanesWithin(index: i32, length: i32): v128 {
    return index + 1 < length ? this.lanes(index) : v128.load64_zero(changetype<usize>(this.from(index)));
  }

  @inline
  setLanesWithin(index: i32, length: i32, value: v128): void {
    if (index + 1 < length) this.setLanes(index, value);
    else this.set(index, f64x2.extract_lane(value, 0));
  }

  /** The same array, starting at `index`. */
  @inline
  from(index: i32): Floats {
    return changetype<Floats>(changetype<usize>(this) + (usize(index) << 3));
  }

  @inline
  get present(): bool {
    return changetype<usize>(this) !== 0;
  }
}

/** An array that may be left out, as the null pointer. */
export type OptionalFloats = Floats;

/** A pointer to 32-bit integers. */
@unmanaged
export class Integers {
  [key: number]: i32;

  @inline
  @operator("[]")
  get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (usize(index) << 2));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (usize(index) << 2), value);
  }

  @inline
  from(index: i32): Integers {
    return changetype<Integers>(changetype<usize>(this) + (usize(index) << 2));
  }
}

export type OptionalIntegers = Integers;

/** The first address above the module's own data. */
export function heapBase(): usize {
  return __heap_base;
}
