// Bounds the difference of two policies' values under one kernel of a shared ball. Each policy gets a box on its
// occupancy, and the bound of assembly/bounds/difference.ts is minimised over both potentials, as in relaxation.ts.
import type { Distance } from "../../sets/kinds/kind.js";
import type { Both, ResidentDifference } from "../../wasm/difference.js";
import { Ellipsoid } from "../../wasm/ellipsoid.js";
import { Evaluator } from "../../wasm/evaluator.js";
import { Floats } from "../../wasm/memory.js";
import type { ResidentRows } from "../../wasm/row-set.js";
import type { Incumbent, Pausing } from "../prover.js";
import { Descent, NARROW, placeBetween, STEP_ACCURACY } from "./descent.js";
import { PlayedGraph } from "./graph.js";
import { OccupancyBox } from "./occupancy-box.js";
import { variationBound } from "./variation.js";

const SIDES = [0, 1] as const;

function both<Part>(make: (side: 0 | 1) => Part): Both<Part> {
  return [make(0), make(1)];
}

/** A box over the whole ball, before its first pass. */
function* openBox(rows: ResidentRows, distance: Distance, policy: Floats): Pausing<OccupancyBox> {
  const evaluator = new Evaluator(rows.model);
  const { occupancyShift } = variationBound(rows, distance, policy, evaluator);
  const graph = new PlayedGraph(rows.model.layout, policy.view);
  const box = new OccupancyBox(evaluator, policy, graph, occupancyShift, distance.shape === "l1");
  const ellipsoid = new Ellipsoid(rows, policy, graph.entries);
  ellipsoid.encloseBall(distance.bernstein);
  box.enclose(rows.definition.center, ellipsoid, 1);
  yield* box.estimate();
  return box;
}

class CornerRelaxation {
  /** At the incumbent. Their values are the potentials, and move on from there. */
  private readonly evaluators: Both<Evaluator>;
  private readonly ends: Both<Floats>;
  private readonly slopes: Both<Floats>;
  private readonly change: Floats;

  constructor(
    private readonly difference: ResidentDifference,
    point: Floats,
    private price: number,
  ) {
    const { model } = difference.rows;
    this.evaluators = both(() => new Evaluator(model));
    this.ends = both(() => new Floats(2 * model.states));
    this.slopes = both(() => new Floats(model.states));
    this.change = new Floats(model.states);
    for (const side of SIDES) {
      this.evaluators[side].evaluate(difference.policies[side], point);
      this.evaluators[side].solveOccupancy();
    }
  }

  /** Passes bounds over the two boxes to `found`, and returns the least. */
  *minimize(boxes: Both<OccupancyBox>, floor: number, found: (bound: number) => void): Pausing<number> {
    const { change, slopes, difference } = this;
    for (const side of SIDES) {
      // A box may be widened, and then the slopes between its ends have digits.
      const ends = this.ends[side].copy(boxes[side].ends).view;
      for (let end = 1; end < ends.length; end += 2) ends[end] += NARROW * (ends[end] + NARROW);
    }
    const descent = new Descent(floor);
    while (descent.open) {
      if (descent.meet(this.bound())) found(descent.best);
      yield;
      if (!descent.open) break;
      this.price = descent.reprice(this.price, this.level() / difference.rows.definition.budget);
      for (const side of SIDES) {
        const { chain, values } = this.evaluators[side];
        chain.solve(slopes[side], change.fill(0), STEP_ACCURACY * slopes[side].magnitude());
        values.combine(1, values, side ? -descent.length : descent.length, change);
      }
    }
    return descent.best;
  }

  private bound(): number {
    const { difference, evaluators, ends, price } = this;
    const { model, definition } = difference.rows;
    const potentials = both((side) => evaluators[side].values);
    const linear = price * definition.budget + model.initial.dot(potentials[0]) - model.initial.dot(potentials[1]);
    const size = SIDES.reduce<number>((sum, side) => {
      const visits = ends[side].view.reduce((total, end) => total + end, 1);
      return sum + visits * (potentials[side].magnitude() + model.costSize(difference.policies[side]));
    }, price * definition.budget);
    const rounding = Number.EPSILON * 2 * (model.states + model.widestState + 8) * size;
    return linear + difference.corners(potentials, ends, price) + rounding;
  }

  /**
   * The least concave function above a state's four corners is two triangles. Writes the slopes of the one that holds
   * the incumbent's occupancies, and returns the distance that is spent at those.
   */
  private level(): number {
    const [heights, distances] = [this.difference.heights.view, this.difference.distances.view];
    const ends = both((side) => this.ends[side].view);
    const visits = both((side) => this.evaluators[side].occupancy.view);
    const slopes = both((side) => this.slopes[side].view);
    let spent = 0;
    for (let state = 0, first = 0; first < heights.length; state++, first += 4) {
      const places = both((side) =>
        placeBetween(visits[side][state], ends[side][2 * state], ends[side][2 * state + 1]),
      );
      const falling = heights[first + 1] + heights[first + 2] >= heights[first] + heights[first + 3];
      // The triangle's right angle. Bit 0 of a corner is the policy's end, and bit 1 the baseline's.
      const apex = falling ? (places[0] + places[1] <= 1 ? 0 : 3) : places[0] >= places[1] ? 1 : 2;
      spent += distances[first + apex];
      for (const side of SIDES) {
        const [low, high] = [first + (apex & ~(1 << side)), first + (apex | (1 << side))];
        slopes[side][state] = (heights[high] - heights[low]) / (ends[side][2 * state + 1] - ends[side][2 * state]);
        spent += (places[side] - ((apex >> side) & 1)) * (distances[high] - distances[low]);
      }
    }
    return Math.max(0, spent);
  }
}

/** Passes upper bounds on the difference to `found`, until the gap closes or stalls. `price` is a guess of λ. */
export function* boundDifference(
  difference: ResidentDifference,
  distance: Distance,
  incumbent: Pick<Incumbent, "point" | "cutoff">,
  price: number,
  found: (bound: number) => void,
): Pausing<void> {
  const { rows, policies } = difference;
  const boxes = [yield* openBox(rows, distance, policies[0]), yield* openBox(rows, distance, policies[1])] as const;
  const relaxation = new CornerRelaxation(difference, incumbent.point, price);
  for (let last = Infinity; ; ) {
    for (const box of boxes) yield* box.pass(() => true);
    const gap = (yield* relaxation.minimize(boxes, incumbent.cutoff, found)) - incumbent.cutoff;
    if (gap <= 0 || !boxes.some((box) => box.deservesPass(gap, last))) return;
    last = gap;
  }
}
