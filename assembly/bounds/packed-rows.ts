// The played rows of a reference kernel and the ellipsoid around it, in single precision and in the order of use.
import { Model } from "../mdp/model";
import { Floats, Integers } from "../memory";
import { anchorOf, LARGEST_COMPLIANCE } from "./ellipsoid";
import { LANE_BYTES } from "./potentials";

/** A compliance is raised to this share of its row's largest, since subnormal products are slow. */
const LEAST_SHARE: f64 = 1e-9;

/** A row is followed by a `Step` for every entry but its anchor. States are given by their place in a lane table. */
@unmanaged
export class Row {
  bytes: u32;
  anchor: u32;
  /** γ·π */
  share: f32;
  inverseTotal: f32;
  /** The share of the row that can move at all. */
  mobility: f32;
  skew: f32;
  /** Of the entries that lead back to the row's own state. */
  loopChance: f32;
  loopCompliance: f32;
}

@unmanaged
export class Step {
  next: u32;
  chance: f32;
  compliance: f32;
}

@unmanaged
export class PackedRows {
  readonly model: Model;
  readonly rows: Floats;
  /** By state: where its rows start, in bytes, and the relative error of its sums. */
  readonly start: Integers;
  readonly roundings: Floats;

  @inline
  firstOf(state: i32): usize {
    return changetype<usize>(this.rows) + usize(this.start[state]);
  }
}

export function packedRowsLength(rows: i32, entries: i32): f64 {
  return ceil((f64(rows) * offsetof<Row>() + f64(entries) * offsetof<Step>()) / 8);
}

/** Packs the played rows of the reference kernel with their compliances. */
export function packRows(
  packed: PackedRows,
  policy: Floats,
  reference: Floats,
  compliance: Floats,
  retained: Floats,
  skews: Floats,
): void {
  const model = packed.model;
  const base = changetype<usize>(packed.rows);
  let end = base;
  for (let state = 0; state < model.states; state++) {
    packed.start[state] = i32(end - base);
    let terms = 0;
    let longest = 0;
    for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) {
      if (!(policy[pair] > 0)) continue;
      const start = model.pairStart[pair];
      const stop = model.pairStart[pair + 1];
      const anchor = anchorOf(compliance, start, stop);
      const row = changetype<Row>(end);
      const least = LEAST_SHARE * min(compliance[anchor], 1);
      let total: f64 = 0;
      row.loopChance = row.loopCompliance = 0;
      row.skew = f32(skews[pair]);
      row.mobility = f32(1 - retained[pair]);
      end += offsetof<Row>();
      for (let entry = start; entry < stop; entry++) {
        const cut = compliance[entry] === 0 ? 0 : min(max(compliance[entry], least), LARGEST_COMPLIANCE);
        total += cut;
        if (model.next[entry] === state) {
          row.loopChance += f32(reference[entry]);
          row.loopCompliance += max(f32(cut), f32.MIN_NORMAL_VALUE);
        }
        if (entry === anchor || (cut === 0 && reference[entry] === 0)) continue;
        const step = changetype<Step>(end);
        step.next = model.next[entry] * LANE_BYTES;
        step.chance = f32(reference[entry]);
        step.compliance = max(f32(cut), f32.MIN_NORMAL_VALUE);
        end += offsetof<Step>();
      }
      row.bytes = u32(end - changetype<usize>(row));
      row.anchor = model.next[anchor] * LANE_BYTES;
      row.share = f32(model.discount * policy[pair]);
      row.inverseTotal = f32(1 / max(total, 1 / LARGEST_COMPLIANCE));
      terms++;
      longest = max(longest, stop - start);
    }
    packed.roundings[state] = f64(f32.EPSILON) * f64(2 * longest + terms + 12);
  }
  packed.start[model.states] = i32(end - base);
}
