// Projection through a linear oracle: Frank-Wolfe on ‖P − point‖², fully corrective over the answers so far.
import { charge } from "../../wasm/work.js";
import { added, dot } from "../vectors.js";

/** The most numbers, and the most answers, to keep. */
const ROOM = 4e6;
const MOST_ATOMS = 60;
/** The weights get this many steps per atom, and are made this many times more exact than the current gap. */
const STEPS_PER_ATOM = 20;
const REWEIGH_GAIN = 20;
/** A relative gap below this is rounding. */
const LEAST_GAP = 1e-12;

/** Minimises wᵀ·gram·w over the simplex, by moving weight from the worst atom in use to the best one. */
function reweigh(gram: number[][], weights: number[], accuracy: number): void {
  const slopes = gram.map((row) => row.reduce((sum, value, atom) => sum + value * weights[atom], 0));
  for (let step = 0; step < STEPS_PER_ATOM * weights.length; step++) {
    let best = 0;
    let worst = -1;
    for (let atom = 0; atom < weights.length; atom++) {
      if (slopes[atom] < slopes[best]) best = atom;
      if (weights[atom] > 0 && (worst < 0 || slopes[atom] > slopes[worst])) worst = atom;
    }
    const gain = slopes[worst] - slopes[best];
    if (gain <= accuracy) return;
    const curvature = gram[best][best] + gram[worst][worst] - 2 * gram[best][worst];
    const moved = gain < weights[worst] * curvature ? gain / curvature : weights[worst];
    weights[best] += moved;
    weights[worst] -= moved;
    for (let atom = 0; atom < weights.length; atom++) slopes[atom] += moved * (gram[best][atom] - gram[worst][atom]);
    charge(4 * weights.length);
  }
}

/** A member at least as near to `point` as the member `start`, and the nearest one as far as `calls` allow. */
export function nearestByOracle(
  maximize: (direction: Float64Array) => Float64Array,
  point: Float64Array,
  start: Float64Array,
  calls: number,
): Float64Array {
  // Atoms are offsets from the start. With pull = atom·(point − start), the square of the distance at the weights w
  // is, up to a constant, wᵀGw for G(i, j) = atom(i)·atom(j) − pull(i) − pull(j).
  const target = added(point, -1, start);
  const most = Math.max(2, Math.min(MOST_ATOMS, ROOM / point.length));
  let atoms: { offset: Float64Array; pull: number }[] = [];
  let gram: number[][] = [];
  let weights: number[] = [];
  const include = (offset: Float64Array, weight: number): void => {
    const pull = dot(offset, target);
    atoms.push({ offset, pull });
    const row = atoms.map((atom) => dot(atom.offset, offset) - atom.pull - pull);
    for (const [atom, other] of gram.entries()) other.push(row[atom]);
    gram.push(row);
    weights.push(weight);
    charge(3 * atoms.length * offset.length);
  };
  let current: Float64Array = new Float64Array(point.length);
  for (let call = 0; call < calls; call++) {
    const direction = added(target, -1, current);
    const offset = added(maximize(direction), -1, start);
    // The gap bounds half the square of the distance to the true projection.
    const gap = dot(direction, added(offset, -1, current));
    if (!(gap > LEAST_GAP * dot(current, target))) break;
    const kept = (_: unknown, atom: number): boolean => weights[atom] > 0 && atoms.length < most;
    [atoms, gram, weights] = [
      atoms.filter(kept),
      gram.filter(kept).map((row) => row.filter(kept)),
      weights.filter(kept),
    ];
    if (atoms.length === 0) include(current, 1);
    include(offset, 0);
    reweigh(gram, weights, gap / REWEIGH_GAIN);
    current = new Float64Array(point.length);
    for (const [atom, { offset }] of atoms.entries()) {
      for (let entry = 0; entry < offset.length; entry++) current[entry] += weights[atom] * offset[entry];
    }
  }
  return added(start, 1, current).map((probability) => Math.max(0, probability));
}
