// Potentials for a block of target states at once: one lane of single precision per target. The potential of t
// approximates the discounted visits to t from each state. It need not be accurate, since its residual is paid for.
// It is 0 outside a set of states that grows backward from the targets, so a local model gets local work.
import { Chain } from "../linalg/chain";
import { Model } from "../mdp/model";
import { Floats, Integers, OptionalFloats } from "../memory";

/** The targets of one block, and the bytes of one number for each. */
export const LANES = 16;
export const LANE_BYTES: u32 = 64;
/** Smaller potentials become 0, so that no square is subnormal, which is slow. */
const NEGLIGIBLE: f32 = 1e-12;
/** A target's own potential is at least 1, and gains go with the square. */
const NEAR: f32 = 0.015;

export function blockLanes(): i32 {
  return LANES;
}

/** The doubles that hold one number per lane for each of `count` things. */
export function laneTableLength(count: i32): i32 {
  return (count * LANE_BYTES) / 8;
}

/** A state is unseen, on the frontier with a potential of 0, or inside with all its predecessors listed. */
enum Mark {
  Unseen,
  Frontier,
  Inside,
}

@unmanaged
export class Potentials {
  readonly model: Model;
  /** γP_π at the reference kernel. */
  readonly chain: Chain;
  readonly initial: Floats;
  /** No number of visits is above this. */
  readonly horizon: f64;
  /** At the reference kernel: the occupancy, and the discounted time until the end from each state. */
  readonly visits: Floats;
  readonly times: Floats;
  /** l(s) at 2s and u(s) at 2s + 1, with l ≤ visits ≤ u. */
  readonly box: Floats;
  /** By state, those from which some member can lead to it. */
  readonly predecessorStart: Integers;
  readonly predecessors: Integers;

  /** By lane: its target, and the error that its potential may add to the bound. */
  readonly targets: Integers;
  readonly tolerances: Floats;
  /** By state and lane. */
  readonly table: Floats;
  /** By state: its `Mark`, and the lane whose target it is, or −1. */
  readonly marks: Integers;
  readonly laneOf: Integers;
  /** The states that are not unseen. */
  readonly listed: Integers;
  count: i32;
  lanes: i32;
  /** Whether all states are inside, and listed in order. */
  whole: bool;
  /** Entries visited, times lanes. */
  work: f64;

  @inline
  at(state: i32): usize {
    return changetype<usize>(this.table) + usize(state) * LANE_BYTES;
  }

  @inline
  isInside(state: i32): bool {
    return this.marks[state] === Mark.Inside;
  }
}

/** Scratch with one number per lane. */
const thresholds = memory.data(LANE_BYTES, 16);
const sums = memory.data(LANE_BYTES, 16);
/** The cost of the changes that `relaxState` has made. */
export const changes = memory.data(LANE_BYTES, 16);

function flush(lanes: v128): v128 {
  return v128.and(lanes, f32x4.gt(f32x4.abs(lanes), f32x4.splat(NEGLIGIBLE)));
}

/** The potential that is sought is a signed number of visits. A step that overshoots that range could diverge. */
export function confine(block: Potentials, sign: f64, lanes: v128): v128 {
  const end = f32(sign * block.horizon);
  return inline.always(flush(f32x4.pmin(f32x4.splat(max(0, end)), f32x4.pmax(f32x4.splat(min(0, end)), lanes))));
}

function list(block: Potentials, state: i32): void {
  if (block.marks[state] !== Mark.Unseen) return;
  block.marks[state] = Mark.Frontier;
  block.listed[block.count++] = state;
}

/** Takes a frontier state inside if its residual, at `residuals`, costs some lane too much. */
export function admit(block: Potentials, state: i32, residuals: usize): bool {
  const width = f32x4.splat(f32(block.box[2 * state + 1] - block.box[2 * state]));
  let matters = f32x4.splat(0);
  for (let offset: usize = 0; offset < LANE_BYTES; offset += 16) {
    const cost = f32x4.mul(width, f32x4.abs(v128.load(residuals + offset)));
    matters = v128.or(matters, f32x4.gt(cost, v128.load(thresholds + offset)));
  }
  if (!v128.any_true(matters) && block.laneOf[state] < 0) return false;
  block.marks[state] = Mark.Inside;
  for (let index = block.predecessorStart[state]; index < block.predecessorStart[state + 1]; index++) {
    list(block, block.predecessors[index]);
  }
  return true;
}

/** Once half of the states are listed, walking all of them in order is faster. */
export function considerWhole(block: Potentials): void {
  if (!block.whole && 2 * block.count > block.model.states) makeWhole(block);
}

export function makeWhole(block: Potentials): void {
  const model = block.model;
  block.whole = true;
  block.count = 0;
  for (let state = 0; state < model.states; state++) {
    if (model.stateStart[state] === model.stateStart[state + 1]) continue;
    block.marks[state] = Mark.Inside;
    block.listed[block.count++] = state;
  }
}

/**
 * Clears the last block, and starts one on the first `lanes` targets, none of them terminal.
 * A state stays on the frontier while its residual costs each lane less than `frontierShare` of its tolerance.
 */
export function beginBlock(block: Potentials, lanes: i32, frontierShare: f64): void {
  for (let index = 0; index < block.count; index++) {
    const state = block.listed[index];
    for (let offset: usize = 0; offset < LANE_BYTES; offset += 16) v128.store(block.at(state) + offset, f32x4.splat(0));
    block.marks[state] = Mark.Unseen;
    block.laneOf[state] = -1;
  }
  block.count = 0;
  block.lanes = lanes;
  block.whole = false;
  for (let lane = 0; lane < LANES; lane++) {
    store<f32>(thresholds + 4 * lane, lane < lanes ? f32(frontierShare * block.tolerances[lane]) : Infinity);
    if (lane >= lanes) continue;
    block.laneOf[block.targets[lane]] = lane;
    list(block, block.targets[lane]);
  }
}

/** One Gauss-Seidel step of W = [target] + γP·W, with the self-loop solved for. Adds its size to `changes`. */
export function relaxState(block: Potentials, state: i32): void {
  const chain = block.chain;
  const first = chain.start[state];
  const length = chain.start[state + 1] - first;
  const columns = inline.always(chain.columnsOf(state));
  const chances = chain.value.from(first);
  const table = changetype<usize>(block.table);
  let sum0 = f32x4.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let leak: f64 = 1;
  for (let index = 0; index < length; index++) {
    const next = columns[index];
    if (next === state) {
      leak -= chances[index];
      continue;
    }
    const chance = f32x4.splat(f32(chances[index]));
    const from = table + usize(next) * LANE_BYTES;
    sum0 = f32x4.add(sum0, f32x4.mul(chance, v128.load(from)));
    sum1 = f32x4.add(sum1, f32x4.mul(chance, v128.load(from, 16)));
    sum2 = f32x4.add(sum2, f32x4.mul(chance, v128.load(from, 32)));
    sum3 = f32x4.add(sum3, f32x4.mul(chance, v128.load(from, 48)));
  }
  block.work += f64(LANES * (length + 6));
  const lane = block.laneOf[state];
  if (lane >= 0 || !block.isInside(state)) {
    v128.store(sums, sum0);
    v128.store(sums, sum1, 16);
    v128.store(sums, sum2, 32);
    v128.store(sums, sum3, 48);
    if (lane >= 0) store<f32>(sums + 4 * lane, load<f32>(sums + 4 * lane) + 1);
    if (!block.isInside(state) && !admit(block, state, sums)) return;
    sum0 = v128.load(sums);
    sum1 = v128.load(sums, 16);
    sum2 = v128.load(sums, 32);
    sum3 = v128.load(sums, 48);
  }
  const scale = f32x4.splat(1 / f32(leak));
  const weight = f32x4.splat(f32(leak * (block.box[2 * state + 1] - block.box[2 * state])));
  const own = block.at(state);
  inline.always(replace(own, 0, f32x4.mul(sum0, scale), weight));
  inline.always(replace(own, 16, f32x4.mul(sum1, scale), weight));
  inline.always(replace(own, 32, f32x4.mul(sum2, scale), weight));
  inline.always(replace(own, 48, f32x4.mul(sum3, scale), weight));
}

/** Whether some lane's potential is large enough at a state for the rows there to gain much. */
export function isNear(block: Potentials, state: i32): bool {
  let largest = f32x4.splat(0);
  for (let offset: usize = 0; offset < LANE_BYTES; offset += 16) {
    largest = f32x4.pmax(largest, f32x4.abs(v128.load(block.at(state) + offset)));
  }
  return v128.any_true(f32x4.gt(largest, f32x4.splat(NEAR))) || block.laneOf[state] >= 0;
}

function replace(own: usize, offset: usize, value: v128, weight: v128): void {
  const change = f32x4.mul(weight, f32x4.abs(f32x4.sub(value, v128.load(own + offset))));
  v128.store(changes + offset, f32x4.add(v128.load(changes + offset), change));
  v128.store(own + offset, inline.always(flush(value)));
}

/**
 * The slowest mode of a sweep is nearly `times`, and its size is known: the potential that is sought has
 * ρ·W = sign·visits(t) + the lane's gain, which is 0 if there are no `gains`.
 */
export function removeSlowMode(block: Potentials, sign: f64, gains: OptionalFloats): void {
  let duration: f64 = 0;
  for (let offset: usize = 0; offset < LANE_BYTES; offset += 16) v128.store(sums + offset, f32x4.splat(0));
  for (let index = 0; index < block.count; index++) {
    const state = block.listed[index];
    duration += block.initial[state] * block.times[state];
    const start = f32(block.initial[state]);
    const own = block.at(state);
    if (start > 0) inline.always(addLanes(sums, start, own));
  }
  for (let lane = 0; lane < block.lanes; lane++) {
    const wanted = sign * block.visits[block.targets[lane]] + (gains.present ? gains[lane] : 0);
    store<f32>(sums + 4 * lane, duration > 0 ? f32((wanted - load<f32>(sums + 4 * lane)) / duration) : 0);
  }
  for (let index = 0; index < block.count; index++) {
    const state = block.listed[index];
    const time = f32(block.times[state]);
    const own = block.at(state);
    inline.always(addLanes(own, time, sums));
    for (let at = own; at < own + LANE_BYTES; at += 16)
      v128.store(at, inline.always(confine(block, sign, v128.load(at))));
  }
  block.work += f64(3 * LANES * block.count);
}

/** target += scale·source, in every lane. */
function addLanes(target: usize, scale: f32, source: usize): void {
  for (let offset: usize = 0; offset < LANE_BYTES; offset += 16) {
    const part = f32x4.mul(f32x4.splat(scale), v128.load(source + offset));
    v128.store(target + offset, f32x4.add(v128.load(target + offset), part));
  }
}

/** One sweep at the reference kernel. Returns the largest cost of a lane's changes, in units of its tolerance. */
export function sweepPotentials(block: Potentials, backward: bool): f64 {
  for (let offset: usize = 0; offset < LANE_BYTES; offset += 16) v128.store(changes + offset, f32x4.splat(0));
  if (block.whole) {
    if (!backward) removeSlowMode(block, 1, changetype<Floats>(0));
    const last = block.count - 1;
    for (let index = 0; index <= last; index++) relaxState(block, block.listed[backward ? last - index : index]);
  } else {
    for (let index = 0; index < block.count; index++) relaxState(block, block.listed[index]);
    considerWhole(block);
  }
  let largest: f64 = 0;
  for (let lane = 0; lane < block.lanes; lane++) {
    largest = max(largest, load<f32>(changes + 4 * lane) / block.tolerances[lane]);
  }
  return largest;
}

/** Sets one lane to a potential that was solved for elsewhere. The block must be whole. */
export function setLane(block: Potentials, lane: i32, potential: Floats): void {
  for (let index = 0; index < block.count; index++) {
    const state = block.listed[index];
    store<f32>(block.at(state) + 4 * lane, f32(potential[state]));
  }
}

export function isWhole(block: Potentials): bool {
  return block.whole;
}

export function takePotentialWork(block: Potentials): f64 {
  const work = block.work;
  block.work = 0;
  return work;
}
