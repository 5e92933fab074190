// Shared events: as a family for shared.ts where they were counted, and as tied parameters for a log of transitions.
import { withEvents } from "../../model/create.js";
import { lowerBound, stateOfPair } from "../../model/lookup.js";
import { outcomeCost } from "../../model/outcomes.js";
import type { Events, Mdp, OutcomeKey } from "../../model/types.js";
import type { AffineSet } from "../../sets/types.js";
import type { Family, Likelihood } from "./shared.js";
import { mirrorEntries, twinOf } from "./twin.js";

/** The twin, with each link on both copies. */
function twinWithEvents(mdp: Mdp, events: Events): Mdp {
  const { entry, event, weight } = events.links;
  const mirror = mirrorEntries(mdp);
  const order = Array.from(entry.keys()).sort((left, right) => mirror[entry[left]] - mirror[entry[right]]);
  const links = {
    entry: Int32Array.from([...entry, ...order.map((link) => mirror[entry[link]])]),
    event: Int32Array.from([...event, ...order.map((link) => event[link])]),
    weight: Float64Array.from([...weight, ...order.map((link) => weight[link])]),
  };
  return { ...twinOf(mdp), events: { ...events, links } };
}

export function eventFamily(given: Mdp, events: Events, counts: Float64Array): Family {
  const mdp: Mdp = { ...given, objective: "cost" };
  const { labels } = events;
  const pairs = mdp.layout.pairAction.length;
  let twin: Mdp | undefined;
  const fit = (own: Float64Array): Likelihood => {
    const plugIn = withEvents(mdp, { labels, counts: own });
    return {
      plugIn,
      estimate: (plugIn.events as Events).probabilities,
      within(radius, paired) {
        const set = { kind: "likelihood", radius } as const;
        if (!paired) return { mdp: plugIn, set };
        twin ??= twinWithEvents(mdp, events);
        return { mdp: withEvents(twin, { labels, counts: own }), set };
      },
      worstOf({ law }) {
        const chances = law ? Float64Array.from(law, (chance) => Math.max(0, chance)) : this.estimate;
        return { mdp: withEvents(mdp, { labels, counts: chances }), chances };
      },
      spent: () => new Float64Array(pairs),
    };
  };
  return {
    mdp: given,
    counts,
    ofEvents: true,
    visits: (own) => new Float64Array(pairs).fill(own.reduce((sum, count) => sum + count)),
    observable: () => counts.map(() => 1),
    fit,
  };
}

/** The law as parameters: each moves chance from the last event to one of the others. */
export function eventStructure({ layout }: Mdp, { probabilities, links }: Events): AffineSet {
  const last = probabilities.length - 1;
  const directions = Array.from({ length: Math.max(1, last) }, (): (OutcomeKey & { weight: number })[] => []);
  links.entry.forEach((entry, link) => {
    const pair = lowerBound(layout.pairStart, 0, layout.pairStart.length, entry + 1) - 1;
    const [state, action, next] = [stateOfPair(layout, pair), layout.pairAction[pair], layout.next[entry]];
    const outcome = { state, action, next, cost: outcomeCost(layout, pair, entry) };
    const [event, weight] = [links.event[link], links.weight[link]];
    if (event < last) directions[event].push({ ...outcome, weight });
    else if (last > 0) for (const direction of directions) direction.push({ ...outcome, weight: -weight });
  });
  const own = directions.map((_, event) => probabilities[event]);
  const inequalities = { matrix: [own.map(() => 1)], bounds: [probabilities[last]] };
  const region = { lower: own.map((chance) => -chance), upper: own.map((chance) => 1 - chance), inequalities };
  return { kind: "affine", directions, region };
}
