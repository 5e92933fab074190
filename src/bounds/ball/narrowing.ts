// Narrows a box on the occupancy pass by pass, and bounds the value after each. The first passes are over the whole
// ball. Once the kernels that can still beat the incumbent lie in a smaller ellipsoid, they are over that.
import type { Distance } from "../../sets/kinds/kind.js";
import type { Evaluator } from "../../wasm/evaluator.js";
import type { Floats } from "../../wasm/memory.js";
import type { ResidentModel } from "../../wasm/model.js";
import type { ResidentRows } from "../../wasm/row-set.js";
import type { Incumbent, Pausing } from "../prover.js";
import { PlayedGraph } from "./graph.js";
import { Neighborhood } from "./neighborhood.js";
import { OccupancyBox } from "./occupancy-box.js";
import { Relaxation } from "./relaxation.js";
import type { Variation } from "./variation.js";
import { MOST_KEPT } from "./warm-starts.js";

/** The neighbourhood replaces the last ellipsoid once its radius is at most this share of that one's. */
const SMALLER = 0.8;
/** A state whose influence on the gap is below this share of the mean keeps its ends. */
const NEGLIGIBLE_INFLUENCE = 1e-3;

/** From above: three chains with their factors, nine numbers by entry, and the tables of the potentials. */
export function narrowingBytes({ states, entries }: ResidentModel): number {
  return 200 * entries + 1500 * states + 8 * MOST_KEPT;
}

export class Narrowing {
  /** The box holds only the kernels with a value above this, so no bound is lower. */
  level = -Infinity;
  readonly relaxation: Relaxation;
  private readonly box: OccupancyBox;
  private readonly neighborhood: Neighborhood;
  /** The radius of the ellipsoid that the passes are over. */
  private radius: number;
  private upper: number;
  private relaxed = false;

  /** `evaluator` still holds the occupancy that `variation` refers to, and is then this object's until `run` ends. */
  constructor(
    private readonly rows: ResidentRows,
    private readonly distance: Distance,
    private readonly incumbent: Incumbent,
    evaluator: Evaluator,
    variation: Variation,
  ) {
    const { model } = rows;
    const graph = new PlayedGraph(model.layout, incumbent.policy.view);
    this.box = new OccupancyBox(evaluator, incumbent.policy, graph, variation.occupancyShift, distance.shape === "l1");
    this.relaxation = new Relaxation(rows, incumbent.policy);
    this.neighborhood = new Neighborhood(rows, incumbent, graph.entries, this.box.ends);
    this.radius = rows.definition.budget;
    this.upper = variation.upper;
  }

  /** l(s) at 2s and u(s) at 2s + 1. */
  get ends(): Floats {
    return this.box.ends;
  }

  /** Passes each better bound to `found`, until the gap closes or stalls. */
  *run(found: (bound: number) => void): Pausing<void> {
    const { box, neighborhood, rows, incumbent } = this;
    const record = (bound: number): void => {
      if (!(bound < this.upper)) return;
      this.upper = Math.max(bound, this.level);
      found(this.upper);
    };
    neighborhood.ellipsoid.encloseBall(this.distance.bernstein);
    box.enclose(rows.definition.center, neighborhood.ellipsoid, 1);
    yield* box.estimate();
    let wanted = (_state: number): boolean => true;
    for (let pass = 1, centered = -Infinity, last = Infinity; ; pass++) {
      yield* box.pass(wanted);
      if (centered < incumbent.value) {
        yield* neighborhood.center();
        centered = incumbent.cutoff;
      }
      this.level = Math.max(this.level, incumbent.cutoff);
      record(neighborhood.shrink(this.level));
      if (this.upper <= this.level) return;
      const closer = this.moveCloser();
      // The relaxation is the tighter bound on a wide box, and it is cheap beside the first pass.
      const relaxed = closer && pass > 1 ? this.upper : yield* this.relax(record);
      const gap = (closer ? this.upper : relaxed) - this.level;
      if (this.upper <= this.level || !box.deservesPass(gap, last)) return;
      last = gap;
      const influence = box.influence(closer ? neighborhood.ellipsoid.errors.view : this.relaxation.errors);
      const least = (NEGLIGIBLE_INFLUENCE * influence.reduce((sum, amount) => sum + amount)) / influence.length;
      wanted = (state) => !(influence[state] < least);
    }
  }

  /** Makes the neighbourhood the ellipsoid of the next pass, if it is smaller than the last one. */
  private moveCloser(): boolean {
    const { radius, ellipsoid, reference } = this.neighborhood;
    if (!(radius < SMALLER * this.radius)) return false;
    ellipsoid.encloseLoss(radius, radius);
    this.box.enclose(reference, ellipsoid, Math.sqrt(radius / this.radius));
    this.radius = radius;
    return true;
  }

  /** Bounds the value over the box, and returns the least of those bounds. */
  private *relax(record: (bound: number) => void): Pausing<number> {
    const { neighborhood, level } = this;
    // Where the oracle leaves budget over, the price at which the budget is worth the gap is a start.
    const price = neighborhood.price || (this.upper - level) / this.rows.definition.budget;
    if (!this.relaxed) this.relaxation.startAt(neighborhood.values, price);
    this.relaxed = true;
    return yield* this.relaxation.minimize(this.box.ends, level, record);
  }
}
