import type { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { ResidentRows, type RowSetDefinition } from "../wasm/row-set.js";
import type { Payoff } from "../wasm/types.js";
import { EntrywiseSet } from "./entrywise.js";
import type { Distance } from "./kinds/kind.js";

/** A ball, a box or a single kernel: the sets that are solved row by row. */
export class RowSet extends EntrywiseSet {
  readonly family = "rows";
  readonly start: Floats;
  readonly rectangular: boolean;
  readonly hull: ResidentRows;

  constructor(
    model: ResidentModel,
    definition: RowSetDefinition,
    /** That of a ball. */ readonly distance?: Distance,
  ) {
    super(model);
    // Rows that share a budget of 0 are independent.
    const scope = definition.budget === 0 ? "pair" : definition.scope;
    this.hull = new ResidentRows(model, { ...definition, scope });
    this.start = definition.center;
    this.rectangular = scope !== "model";
  }

  project(point: Floats, member: Floats): void {
    this.hull.project(point, member);
  }

  maximize(payoff: Payoff, member: Floats): number {
    return this.hull.maximize(payoff, member);
  }
}
