// Checks the options, and settles which method runs. An option that the method would ignore is an error.

import type { Task } from "../criterion/criterion.js";
import type { Span } from "../criterion/question.js";
import { Checker, show } from "../validation.js";
import { CRITIC_METHODS, METHODS } from "./methods.js";
import type { CriticOptions, Method, MethodParameters, Options } from "./types.js";

const check = new Checker("invalid-option");

/** The methods that each parameter belongs to. */
const OWNERS: Record<string, readonly Method[]> = {
  maxIterations: METHODS,
  stepSize: ["langevin", "projected-gradient", "actor-critic"],
  inverseTemperature: ["langevin"],
  stepRule: ["frank-wolfe"],
  stationarity: ["frank-wolfe", "projected-gradient"],
};

export interface Settings extends Omit<Options, "method" | "critic"> {
  readonly method: Exclude<Method, "auto">;
  readonly critic: CriticOptions;
}

function checkParameters(given: MethodParameters, method: Method, prefix: string): void {
  if (given.maxIterations !== undefined) check.integer(given.maxIterations, `${prefix}maxIterations`, 1);
  if (given.stepSize !== undefined) check.positive(given.stepSize, `${prefix}stepSize`);
  if (given.inverseTemperature !== undefined) check.positive(given.inverseTemperature, `${prefix}inverseTemperature`);
  if (given.stationarity !== undefined) check.number(given.stationarity, `${prefix}stationarity`, 0);
  if (given.stepRule !== undefined) check.choice(given.stepRule, `${prefix}stepRule`, ["line-search", "theorem"]);
  for (const [name, owners] of Object.entries(OWNERS)) {
    if (given[name as keyof MethodParameters] === undefined || owners.includes(method)) continue;
    throw check.error(
      `${prefix}${name} belongs to ${owners.map(show).join(" or ")}, but the method is ${show(method)}.`,
    );
  }
}

function readCritic(given: Options["critic"] = "frank-wolfe"): CriticOptions {
  if (typeof given === "string") return { method: check.choice(given, "critic", CRITIC_METHODS) };
  check.record(given, "critic", ["method", ...Object.keys(OWNERS)]);
  checkParameters(given, check.choice(given.method, "critic.method", CRITIC_METHODS), "critic.");
  return given;
}

/** The options that every search takes, that of a guarantee too. */
export const SEARCH_KEYS = ["tolerance", "timeLimit", "seed", "onProgress", "shouldStop"] as const;

export function checkSearchOptions(options: Partial<Record<(typeof SEARCH_KEYS)[number], unknown>>): void {
  const { tolerance, timeLimit, seed } = options;
  if (tolerance !== undefined) check.number(tolerance, "tolerance", 0);
  if (timeLimit !== undefined) check.positive(timeLimit, "timeLimit");
  if (seed !== undefined) check.integer(seed, "seed");
  for (const name of ["onProgress", "shouldStop"] as const) check.callback(options[name], name);
}

export function readOptions(options: Options, task: Task, rectangular: boolean, span: Span, family?: string): Settings {
  const common = ["method", "nature", "deterministic", ...SEARCH_KEYS, "critic"];
  check.record(options, "The options argument", [...common, ...Object.keys(OWNERS)]);
  const { nature, tolerance, timeLimit, seed, onProgress, shouldStop } = options;
  if (nature !== undefined) check.choice(nature, "nature", ["adversarial", "cooperative"]);
  const { deterministic = false } = options;
  if (typeof deterministic !== "boolean")
    throw check.error(`deterministic must be true or false, but it is ${show(deterministic)}.`);
  if (deterministic && task === "evaluate")
    throw check.error("deterministic restricts the choice of a policy, so it is for solve.");
  checkSearchOptions(options);

  let method = check.choice(options.method ?? "auto", "method", METHODS);
  const exact = span === "horizon" ? "value-iteration" : "policy-iteration";
  const usual = rectangular ? exact : "global";
  if (method === "auto") method = options.critic ? "actor-critic" : usual;
  if (span === "horizon" && method !== usual) {
    throw check.error(`With a horizon, the method for this set is ${show(usual)}, not ${show(method)}.`);
  }
  if (nature === "cooperative" && task === "solve" && method !== usual && method !== "value-iteration") {
    throw check.error(`With a cooperative nature, the method for this set is ${show(usual)}, not ${show(method)}.`);
  }
  if ((method === "policy-iteration" || method === "value-iteration") && !rectangular) {
    throw check.error(
      `${show(method)} needs a rectangular set. Use "global", or relax the set to scope "state" or "pair".`,
    );
  }
  if ((deterministic || family === "scenarios") && method !== usual && method !== "value-iteration") {
    const subject = deterministic ? "With deterministic" : "With a list of scenarios";
    throw check.error(`${subject}, the method for this set is ${show(usual)}, not ${show(method)}.`);
  }
  if (method === "actor-critic" && task === "evaluate") {
    throw check.error(`"actor-critic" improves a policy, so it is for solve. For evaluate, choose one of its critics.`);
  }
  if (options.critic !== undefined && method !== "actor-critic") {
    throw check.error(`critic belongs to "actor-critic", but the method is ${show(method)}.`);
  }
  checkParameters(options, method, "");
  const critic = CRITIC_METHODS.find((name) => name === method);
  if (!critic) return { ...options, method, critic: readCritic(options.critic) };
  const parameters = { ...options, method: critic };
  // A critic alone cannot improve a policy: for solve it names the actor's critic, with the parameters as its own.
  if (task === "evaluate") return { ...parameters, critic: parameters };
  return { nature, tolerance, timeLimit, seed, onProgress, shouldStop, method: "actor-critic", critic: parameters };
}
