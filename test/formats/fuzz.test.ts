// Damaged files give an answer or one of our own errors, and nothing else.
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import {
  readAmounts,
  readInitial,
  readLog,
  readPolicy,
  readPolicyByStep,
  readProblem,
  readTerminalValues,
} from "../../src/formats/index.js";
import { confidenceSet, evaluate, modelFromLog, RobustMdpError, solve } from "../../src/index.js";
import { pick, range, seeded } from "../support/random.js";
import { SWEEPING } from "../support/sweep.js";
import { BRIDGE, BRIDGE_BMDP, BRIDGE_DRN, BRIDGE_PEXP, BRIDGE_STORM, open, RELAY } from "./checkers/support.js";
import { CORRIDOR, FOREST, PUTERMAN, PUTERMAN_PAIRS } from "./known.js";
import { CLEAN, inChunks, MACHINE } from "./support.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? (SWEEPING ? 400 : 100));
const TOKENS = [
  ..."\",;\t \n\r#%/-.'=[]{}:019e\0é−",
  "",
  "NaN",
  "1e999",
  "1e-320",
  "2000000000",
  "1,234",
  "state",
  "\ufeff",
];
const VALUES = [
  null,
  true,
  -1,
  0,
  1,
  0.5,
  2e9,
  1e308,
  "",
  "good",
  "__proto__",
  [],
  [[]],
  [0],
  [null],
  {},
  { length: 1e9 },
];

function damageText(random, text) {
  let damaged = text;
  for (let edits = 1 + Math.floor(3 * random() ** 2); edits > 0; edits--) {
    const at = Math.floor(random() * damaged.length);
    const insert = random() < 0.15 ? `${pick(random, damaged.split("\n"))}\n` : pick(random, TOKENS);
    damaged = damaged.slice(0, at) + insert + damaged.slice(at + Math.floor(6 * random() ** 3));
  }
  return damaged;
}

function damageValue(random, value) {
  const keys = typeof value === "object" && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || random() < 0.15) return pick(random, VALUES);
  const copy = Array.isArray(value) ? [...value] : { ...value };
  const key = pick(random, keys);
  copy[key] = random() < 0.1 ? undefined : damageValue(random, value[key]);
  return copy;
}

function damage(random, sample) {
  const text = typeof sample === "string" ? sample : JSON.stringify(sample);
  const damaged =
    text !== sample && random() < 0.8 ? JSON.stringify(damageValue(random, sample)) : damageText(random, text);
  let bytes = Buffer.from(damaged, pick(random, ["utf8", "utf8", "utf8", "utf16le", "latin1"]));
  if (random() < 0.05) bytes = gzipSync(bytes);
  if (random() < 0.1) bytes[Math.floor(random() * bytes.length)] = 256 * random();
  return inChunks(bytes, 1 + Math.floor(200 * random()));
}

const quick = { timeLimit: 0.005 };
const model = {
  discount: 0.9,
  states: ["a", "b"],
  transitions: [
    [
      [0.5, 0.5],
      [1, 0],
    ],
    [[0, 1], null],
  ],
  costs: [
    [1, 2],
    [3, null],
  ],
  initial: [1, 0],
};
const entry = (next, field, value) => ({ state: "a", action: 0, next, [field]: value });
const sets = [
  { kind: "l2", radius: 0.1, scope: "state", weights: [entry(0, "weight", 2)] },
  {
    kind: "kl",
    radius: 0.1,
    support: "full",
    weights: [
      [1, 2],
      [1, null],
    ],
  },
  { kind: "interval", lower: [entry(0, "probability", 0.4)], upper: [entry(0, "probability", 0.7)] },
  {
    kind: "affine",
    directions: [[entry(0, "weight", 1), entry(1, "weight", -1)]],
    region: { lower: [-0.1], upper: [0.1] },
  },
];

async function answerProblem(source) {
  const { mdp, uncertainty, policy } = await readProblem(source, { defaultDiscount: 0.9 });
  const result = policy === undefined ? solve(mdp, uncertainty, quick) : evaluate(mdp, policy, uncertainty, quick);
  return Object.assign(result, { mayBeInfinite: mdp.discount === 1 });
}

async function answerLog(source) {
  const log = await readLog(source);
  const { mdp } = modelFromLog(log, { discount: 0.9, states: log.states, actions: log.actions });
  confidenceSet(mdp, log);
  return solve(mdp);
}

async function answerQuestion(files, options) {
  const { mdp, uncertainty, nature } = await open(files, options);
  // Reading is under test, and a horizon would leave the bounds open at the time limit.
  return solve(mdp, uncertainty, { ...(mdp.horizon === undefined && quick), nature });
}

const textOf = async (source) => {
  const chunks = [];
  for await (const chunk of source) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
};

const BOUNDED = { property: "Rminmax=? [ C<=3 ]" };
const WITH_STATES = {
  ...BRIDGE,
  "m.sta": "(km,wet)\n0:(0,false)\n1:(1,false)\n2:(2,false)\n3:(3,false)\n4:(-1,true)\n",
};
const TWO_STEPS = { ...MACHINE, horizon: 2 };

const READERS = [
  ["model checkers' files", (source) => answerQuestion({ m: source }, BOUNDED), [BRIDGE_PEXP, BRIDGE_DRN]],
  ["bmdp-tool's files", (source) => answerQuestion({ m: source }, { horizon: 3 }), [BRIDGE_BMDP]],
  ...[
    [WITH_STATES, "m.sta", { property: "Pmax=? [ !wet U<=3 km>2 ]" }],
    ...Object.keys(BRIDGE_STORM).map((name) => [BRIDGE_STORM, name, BOUNDED]),
  ].map(([files, name, options]) => [
    name,
    (source) => answerQuestion({ ...files, [name]: source }, options),
    [files[name]],
  ]),
  [
    "parametric models",
    (source) => answerQuestion({ "m.drn": source }, { goal: ["3"], region: "0.4<=*<=0.6" }),
    [
      RELAY,
      RELAY.replace("@reward", () => "@placeholders\n$0 : (-1 * (p+(-1)))/(1)\n@reward").replaceAll("1-p", () => "$0"),
    ],
  ],
  [
    "properties",
    async (source) => answerQuestion(WITH_STATES, { property: await textOf(source) }),
    ['Pmaxmin=? [ !"lost" U<=20 ("home" | km>=2) ]', 'R{"hours"}minmax=? [ C<=3 ]'],
  ],
  [
    "regions",
    async (source) => answerQuestion({ "m.drn": RELAY }, { goal: ["3"], region: await textOf(source) }),
    ["0.25<=p<=0.75, 1/4<=*<=0.5"],
  ],
  [
    "tables by period",
    (source) => answerQuestion({ m: source }, {}),
    ["period,state,action,next,lower,upper,cost\n1,a,x,a,0.5,0.9,1\n1,a,x,d,0.1,0.5,1\n2,a,x,a,0,1,1\n"],
  ],
  [
    "policies by step",
    async (source) => evaluate(TWO_STEPS, await readPolicyByStep(source, TWO_STEPS)),
    [
      "step,state,action,p\n0,good,wait,1\n0,usé,wait,0.5\n0,usé,repair,0.5\n1,usé,wait,1\n",
      {
        states: MACHINE.states,
        actions: MACHINE.actions,
        policyByStep: { step: [0, 0, 1], state: [0, 1, 1], action: [0, 1, 0], probability: [1, 1, 1] },
      },
    ],
  ],
  [
    "terminal values",
    async (source) => solve(await readTerminalValues(source, TWO_STEPS)),
    ["state,cost\ngood,0.25\nusé,75\n", [0.25, 75]],
  ],
  ["model tables", answerProblem, [CLEAN, "state;action;next;lower;upper;reward\n0;0;0;10%;0,9;1/3\n0;0;1;0;1;−2\n"]],
  [
    "problem files",
    answerProblem,
    sets.flatMap((uncertainty) => [
      { model, uncertainty },
      { model, uncertainty, policy: [[0.5, 0.5], 0] },
    ]),
  ],
  [
    "layouts",
    answerProblem,
    [
      ["pymdptoolbox", FOREST],
      ["quantecon", PUTERMAN],
      ["quantecon", PUTERMAN_PAIRS],
      ["gymnasium", CORRIDOR],
    ].map(([layout, arrays]) => ({ model: { layout, ...arrays } })),
  ],
  [
    "logs",
    answerLog,
    [
      "state,action,next,cost,weight\na,x,b,1,2\nb,x,a,0.5,1\na,x,a,2,1\n",
      "step,idstate,idaction,reward\n0,0,0,1\n1,1,0,2\n2,0,1,3\n",
      "user,date,state,cost\nu,13/01/2024,a,1\nv,14/01/2024,b,2\nu,01/02/2024 09:00,b,1\nv,02/02/2024,a,2\n",
      "id,state_1,cost_1,state_2,cost_2,state_3\n1,a,1,b,2,a\n2,b,1,a,2,\n",
      '{"state":"a","next":"b","cost":1}\n{"state":"b","next":[1,2],"cost":2,"info":{"x":1}}\n',
    ],
  ],
  [
    "matrices",
    async (source) =>
      solve((await readProblem(source, { discount: 0.9, amounts: await readAmounts("state,cost\n0,1\n1,2\n") })).mdp),
    [
      ",0,1\n0,0.5,0.5\n1,0,1\n",
      "go\n50 50\n0 100\n\nstay\n100 0\n0 100\n",
      "action;state;0;1\nx;0;0,5;0,5\nx;1;0;1\n",
    ],
  ],
  [
    "costs",
    async (source) =>
      solve(
        (
          await readProblem("0.5,0.5\n0,1\n", {
            discount: 0.9,
            amounts: await readAmounts(source, { objective: "cost" }),
          })
        ).mdp,
      ),
    ["state,cost\n0,1\n1,2\n", ",0,1\n0,1,2\n1,3,4\n"],
  ],
  [
    "policies",
    async (source) => evaluate(MACHINE, await readPolicy(source, MACHINE)),
    [
      "state,action,p\ngood,wait,1\nusé,wait,0.5\nusé,repair,0.5\n",
      ["wait", [0.5, 0.5]],
      { states: MACHINE.states, actions: MACHINE.actions, policy: range(2, () => [1, 0]) },
    ],
  ],
  [
    "initial distributions",
    async (source) => solve(await readInitial(source, MACHINE)),
    ["state,probability\ngood,0.25\nusé,0.75\n", [0.25, 0.75]],
  ],
];

it.each(READERS)(
  "%s",
  async (_, answer, samples) => {
    let answers = 0;
    for (let seed = 0; seed < RUNS; seed++) {
      const random = seeded(seed);
      const outcome = await answer(damage(random, pick(random, samples))).catch((error) => error);
      if (outcome instanceof RobustMdpError) expect(outcome.message, `seed ${seed}`).not.toMatch(/\n|undefined/);
      else if (outcome instanceof Error) throw new Error(`seed ${seed}`, { cause: outcome });
      else {
        const { value, bounds, mayBeInfinite } = outcome;
        const isSound = (number) => (mayBeInfinite ? !Number.isNaN(number) : Number.isFinite(number));
        expect([value, bounds.lower, bounds.upper].every(isSound), `seed ${seed}`).toBe(true);
        answers++;
      }
    }
    // Both outcomes must occur, or the damage is too light or too heavy to test anything.
    expect(answers).toBeGreaterThan(0);
    expect(answers).toBeLessThan(RUNS);
  },
  300 * RUNS,
);
