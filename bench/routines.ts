// Gradient assembly, projections and linear oracles on dense models, beside plain JavaScript.
// Calls alternate between two unrelated inputs, so that neither side gains from repeating itself.
import { garnet } from "../src/examples/index.js";
import { createMdp, type Kernel, type Mdp, transitionsOf, type Uncertainty } from "../src/index.js";
import { uniformGenerator } from "../src/learn/random.js";
import { openSet } from "../src/sets/open.js";
import { Floats, withMemory } from "../src/wasm/memory.js";
import { ResidentModel } from "../src/wasm/model.js";
import { projectPolicy } from "../src/wasm/rows.js";
import {
  checksum,
  expectAnswer,
  figure,
  type Group,
  type Measurement,
  type Measurements,
  measure,
  speedUp,
  time,
} from "./harness.js";
import { PlainRows, projectRow } from "./plain/rows.js";

const SIZES = [10, 100, 400];
const ACTIONS = 4;
const PARAMETERS = 4;

interface Instance {
  readonly mdp: Mdp;
  readonly size: number;
  readonly kernel: Kernel;
  /** Two value vectors, and two points near the kernel. */
  readonly values: readonly Float64Array[];
  readonly points: readonly Float64Array[];
}

/** Each side prepares a function from the number of an input to the output. */
interface Case {
  ours(instance: Instance): (input: number) => ArrayLike<number>;
  plain(instance: Instance): (input: number) => ArrayLike<number>;
}

function instanceOf(size: number): Instance {
  const mdp = createMdp(garnet({ states: size, actions: ACTIONS }).model);
  const kernel = transitionsOf(mdp);
  const uniform = uniformGenerator(2);
  const values = [0, 1].map(() => Float64Array.from({ length: size }, uniform));
  const points = [0, 1].map(() => kernel.probability.map((value) => value + (4 * (uniform() - 0.5)) / size));
  return { mdp, size, kernel, values, points };
}

function plainly(prepare: (instance: Instance) => (rows: PlainRows, input: number) => void): Case["plain"] {
  return (instance) => {
    const rows = instance.values.map((values) => new PlainRows(instance.kernel.probability, values));
    const work = prepare(instance);
    return (input) => {
      work(rows[input], input);
      return rows[input].result;
    };
  };
}

function onPayoffs(
  describe: (instance: Instance) => Uncertainty | undefined,
  task: "maximize" | "pullBack",
): Case["ours"] {
  return (instance) => {
    const set = openSet(instance.mdp, describe(instance));
    const weights = new Floats(set.model.pairs).fill(1);
    const payoffs = instance.values.map((values) => ({ weights, values: Floats.from(values), extra: undefined }));
    const output = new Floats(set.dimension);
    return (input) => {
      set[task](payoffs[input], output);
      return set.kernelAt(output).view;
    };
  };
}

function ballOracle(kind: "l1" | "l2" | "kl" | "burg", radiusAt: (size: number) => number): Case {
  return {
    ours: onPayoffs(({ size }) => ({ kind, radius: radiusAt(size) }), "maximize"),
    plain: plainly(
      ({ size }) =>
        (rows) =>
          rows[kind](radiusAt(size)),
    ),
  };
}

/** The box of `linf` and `interval`. */
function boxOf({ kernel, size }: Instance): [lower: Float64Array, upper: Float64Array] {
  const shifted = (shift: number): Float64Array => kernel.probability.map((value) => Math.max(0, value + shift));
  return [shifted(-0.3 / size), shifted(0.3 / size)];
}

function boxOracle(describe: (instance: Instance) => Uncertainty): Case {
  return {
    ours: onPayoffs(describe, "maximize"),
    plain: plainly((instance) => {
      const box = boxOf(instance);
      return (rows) => rows.box(...box);
    }),
  };
}

/** Direction i moves a share of every entry i + 1 states on, within its row. */
function directionsOf({ kernel: { probability, next }, size }: Instance): Float64Array[] {
  return Array.from({ length: PARAMETERS }, (_, parameter) => {
    const direction = new Float64Array(probability.length);
    for (let entry = 0; entry < probability.length; entry++) {
      const other = entry - next[entry] + ((next[entry] + parameter + 1) % size);
      const moved = Math.min(probability[entry], probability[other]) / (4 * PARAMETERS);
      direction[entry] -= moved;
      direction[other] += moved;
    }
    return direction;
  });
}

const ellipsoidWeights = ({ kernel }: Instance): Float64Array => kernel.probability.map((_, entry) => 1 + (entry % 7));

const CASES: Record<string, Case> = {
  "Gradient assembly": {
    ours: onPayoffs(() => undefined, "pullBack"),
    plain: plainly(({ mdp, size }) => {
      const weights = new Float64Array(size * ACTIONS).fill(1);
      return (rows) => rows.gradient(weights, mdp.discount);
    }),
  },
  "Simplex projection": {
    ours({ size, points }) {
      // A policy with one distribution of `size` actions for each row of the kernel.
      const model = new ResidentModel(
        createMdp(garnet({ states: size * ACTIONS, actions: size, successors: 1 }).model),
      );
      const inputs = points.map(Floats.from);
      const [policy, ones] = [new Floats(model.pairs), new Floats(size).fill(1)];
      return (input) => {
        projectPolicy(model, policy.copy(inputs[input]), ones);
        return policy.view;
      };
    },
    plain: plainly(({ size, points }) => ({ result }, input) => {
      result.set(points[input]);
      for (let first = 0; first < result.length; first += size) projectRow(result, first, size);
    }),
  },
  "Ellipsoid projection": {
    ours(instance) {
      const weights = { ...instance.kernel, probability: undefined, weight: ellipsoidWeights(instance) };
      const set = openSet(instance.mdp, { kind: "l2", scope: "model", radius: 1, weights });
      const inputs = instance.points.map(Floats.from);
      const member = new Floats(set.dimension);
      return (input) => {
        set.project(inputs[input], member);
        return member.view;
      };
    },
    plain: plainly((instance) => {
      const weights = ellipsoidWeights(instance);
      const scratch = weights.slice();
      return (rows, input) => rows.projectEllipsoid(instance.points[input], weights, 1, scratch);
    }),
  },
  "`l1` oracle": ballOracle("l1", () => 0.2),
  "`l2` oracle": ballOracle("l2", (size) => 0.3 / Math.sqrt(size)),
  "`kl` oracle": ballOracle("kl", () => 0.02),
  "`burg` oracle": ballOracle("burg", () => 0.02),
  "`linf` oracle": boxOracle(({ size }) => ({ kind: "linf", radius: 0.3 / size })),
  "`interval` oracle": boxOracle((instance) => {
    const [lower, upper] = boxOf(instance).map((probability) => ({ ...instance.kernel, probability }));
    return { kind: "interval", lower, upper };
  }),
  "`affine` oracle": {
    ours: onPayoffs((instance) => {
      const directions = directionsOf(instance).map((weight) => ({
        ...instance.kernel,
        probability: undefined,
        weight,
      }));
      return {
        kind: "affine",
        directions,
        region: { lower: directions.map(() => -1), upper: directions.map(() => 1) },
      };
    }, "maximize"),
    plain: plainly((instance) => {
      const directions = directionsOf(instance);
      return (rows) => rows.affine(directions);
    }),
  },
};

function measureAll(measureOne: (routine: Case, instance: Instance) => Measurement): Measurements {
  const measurements: Measurements = {};
  for (const instance of SIZES.map(instanceOf)) {
    for (const [name, routine] of Object.entries(CASES)) {
      measurements[`${name} ${instance.size}`] = measureOne(routine, instance);
    }
  }
  return measurements;
}

function alternate(work: (input: number) => ArrayLike<number>): Measurement {
  const { milliseconds, median, answer } = measure(() => checksum(work(0)) + checksum(work(1)), 150);
  return { milliseconds: milliseconds / 2, median: median / 2, answer };
}

export const routines: Group = {
  sides: {
    ours: () => measureAll((routine, instance) => withMemory(() => alternate(routine.ours(instance)))),
    plain: () => measureAll((routine, instance) => alternate(routine.plain(instance))),
  },

  report({ ours, plain }) {
    const rows = Object.keys(CASES).map((name) => [
      name,
      ...SIZES.map((size) => {
        const key = `${name} ${size}`;
        expectAnswer(key, ours[key], plain[key].answer);
        return `${time(ours[key])} (${figure(speedUp(plain[key], ours[key]))}×)`;
      }),
    ]);
    const header = ["Routine", ...SIZES.map((size) => `${size} states`)];
    return { tables: [{ title: "Routines, with their speed-up over plain JavaScript", header, rows }] };
  },
};
