/** The methods that climb toward a worst kernel. */
export const CRITIC_METHODS = ["frank-wolfe", "langevin", "projected-gradient"] as const;

export const METHODS = [
  "auto",
  "global",
  "policy-iteration",
  "value-iteration",
  "actor-critic",
  ...CRITIC_METHODS,
] as const;
