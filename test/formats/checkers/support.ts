import { readFileSync } from "node:fs";
import { readProblem } from "../../../src/formats/index.js";
import { solve } from "../../../src/index.js";

export const example = (name) => readFileSync(new URL(`../../../examples/${name}`, import.meta.url), "utf8");

/** The first of `files` is the model, and the others lie beside it. */
export async function open(files, options = {}) {
  const [[name, source], ...others] = Object.entries(files);
  const warnings = [];
  const companions = others.map(([name, source]) => ({ name, source }));
  const problem = await readProblem(source, { name, companions, onWarning: (text) => warnings.push(text), ...options });
  return { ...problem, warnings };
}

export async function ask(files, property, options = {}) {
  const { mdp, uncertainty, nature } = await open(files, { property, ...options });
  return solve(mdp, uncertainty, { nature, tolerance: 1e-9 });
}

export const BRIDGE = Object.fromEntries(["tra", "lab", "srew"].map((end) => [`m.${end}`, example(`bridge.${end}`)]));
export const RELAY = example("relay.drn");

/** The same model in the other formats. */
export const BRIDGE_PEXP = Object.values(BRIDGE).join("\n");

export const BRIDGE_DRN = `// A comment
@type: MDP
@value_type: double-interval
@parameters

@reward_models
hours\t
@nr_states
5
@nr_choices
6
@model
state 0 init [1]
	action ford [0]
		3 : [7/10, 0.9]
		4 : (0.1, 0.3)
	action walk [0]
		1 : [1, 1]
state 1 [0.25] "on the road"
    action walk [0.75]
        2 : [0.5, 0.8]
        1 : [0.2, 0.5]
state 2 [1]
	action cross
		2 : [0, 0.2]
		3 : [0.8, 1]
state 3 [0] home
	action stay
		3 : 1
state 4 [0] lost
	action stay
		4 : 1
`;

export const BRIDGE_STORM = {
  "m.tra": BRIDGE["m.tra"].replace(/^.*\n.*\n/, "mdp\n"),
  "m.lab": "#DECLARATION\ninit home\nlost\n#END\n0 init\n3 home\n4 lost\n",
  "m.hours.state.rew": "0 1\n2 1\n",
  "m.hours.trans.rew": "1 0 1 1\n1 0 2 1\n",
};

export const BRIDGE_BMDP = `5
2
1
3
2 0 3 0.8 1
0 0 3 0.7 0.9
0 1 1 1 1
0 0 4 0.1 0.3
1 0 1 0.2 0.5
1 0 2 0.5 0.8
2 0 2 0 0.2
3 0 0 1 1
4 0 4 1 1
`;
