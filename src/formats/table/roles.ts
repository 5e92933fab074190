// What a column's name means.

/** Who or what a history belongs to. Each may be followed by "id", "no" or the like. */
const UNITS =
  "unit customer cust client user visitor patient subject subj participant respondent person individual member " +
  "account household student employee borrower obligor issuer loan firm company machine device asset vehicle engine";
const withIds = (words: string): string =>
  words.replace(
    /\w+/g,
    (word) => `${word} id${word} ${word}id ${word}no ${word}nr ${word}num ${word}number ${word}key`,
  );

/** The names of each kind of column, as `nameKey` leaves them. One after a bar yields to one before it. */
const NAMES = {
  state:
    "state idstatefrom idstate stateid statefrom fromstate currentstate sourcestate startstate | states from source src origin current s st obs observation observations",
  action: "action idaction actionid | actions a at act decision control choice",
  next_state:
    "nextstate idstateto nextstateid stateto tostate statenext newstate targetstate destinationstate endstate successor successorstate stateprime sprime next | nextstates to target destination dest dst s2 sp snext nexts st1 nextobs nextobservation nextobservations",
  event: "event eventid idevent | events demand demands shock",
  scenario: "scenario scenarioid idscenario idoutcome",
  scenario_weight: "scenarioweight scenarioprobability scenarioprob",
  probability: "probability transitionprobability initialprobability prob proba | probabilities probs p pr chance",
  cost: "cost | costs c loss penalty",
  reward: "reward | rewards r rew payoff profit revenue utility",
  lower:
    "lower lowerbound lowerprobability probabilitylower problower plower minprobability pmin | low lo lb min problow probmin",
  upper:
    "upper upperbound upperprobability probabilityupper probupper pupper maxprobability pmax | high hi ub max probhigh probmax",
  weight: "weight count | weights counts frequency freq visits n",
  step:
    "step timestep | t time period | timestamp datetime eventtime ts | date eventdate visitdate " +
    "| year years quarter month months week weeks day days wave visit cycle round",
  episode: `episode episodeid idepisode | trajectory trajectoryid run runid | ${withIds("session")} | ${withIds(UNITS)} ptnum pid uid | id`,
  terminated: "terminated terminations | done dones terminal terminals | termination isterminal isterminated isdone",
  truncated:
    "truncated | truncations timeout timeouts | truncation istruncated timelimittruncated infotimelimittruncated",
} as const;

/** What a column means. */
export type Role = keyof typeof NAMES;

export const ROLES = Object.keys(NAMES) as readonly Role[];

/** A role, and how surely a name gives it: rank 0 is the surest. */
export interface Meaning {
  readonly role: Role;
  readonly rank: number;
}

/** From this rank on, a name is only a hint, which the cells must bear out. */
export const HINT_RANK = 2;

/** The rank of names for the step, such as "month", that may as well be a part of the state that comes round again. */
export const CYCLIC_RANK = 4;

const MEANINGS = new Map<string, Meaning>(
  ROLES.flatMap((role) =>
    NAMES[role]
      .split("|")
      .flatMap((group, rank) => (group.match(/\w+/g) ?? []).map((name) => [name, { role, rank }] as const)),
  ),
);

/** A column name without case, spaces, punctuation or a unit in brackets. */
export function nameKey(name: string): string {
  return name
    .slice(0, 200)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/(?<=\S)\s*(\([^()]*\)|\[[^[\]]*\])\s*$/, "")
    .replace(/^(\s*(?:s|state))['’′]\s*$/, "$1prime")
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export function meaningOf(name: string): Meaning | undefined {
  return MEANINGS.get(nameKey(name));
}
