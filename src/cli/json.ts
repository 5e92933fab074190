// Results as JSON, in pieces: a large one is longer than a string can be.
import type { Certificate } from "../learn/guarantee/types.js";
import type { Result } from "../solvers/types.js";
import { isRecord } from "../validation.js";

const quoteInfinite = (_: string, value: unknown): unknown =>
  value === Infinity || value === -Infinity ? String(value) : value;

/** JSON has no infinite numbers, so they are the strings "Infinity" and "-Infinity". */
function toJson(value: unknown): string {
  const text = JSON.stringify(value);
  // A replacer is slow, and is needed only where a number has become null.
  return text?.includes("null") ? JSON.stringify(value, quoteInfinite) : text;
}

function* list(count: number, element: (index: number) => string): Generator<string> {
  yield "[";
  for (let index = 0; index < count; index++) yield index > 0 ? `,${element(index)}` : element(index);
  yield "]";
}

/** A result, and further fields to go with it. */
interface Entry {
  readonly result: Result;
  readonly facts: object;
}

function* resultJson({ result, facts }: Entry, withKernel: boolean): Generator<string> {
  const { value, bounds, status, nominalValue, objective, method, iterations } = result;
  yield toJson({ value, bounds, status, nominalValue, objective, method, iterations, ...facts }).slice(0, -1);
  for (const key of ["states", "actions", "policy", "stateValues"] as const) {
    const elements = result[key];
    yield `,"${key}":`;
    yield* list(elements.length, (index) => toJson(elements[index]));
  }
  for (const key of ["deterministic", "scenarios", "scenarioValues", "scenarioWeights"] as const) {
    if (result[key]) yield `,"${key}":${toJson(result[key])}`;
  }
  if (result.policyByStep) {
    for (const [index, [key, column]] of Object.entries(result.policyByStep).entries()) {
      yield `${index === 0 ? ',"policyByStep":{' : ","}"${key}":`;
      yield* list(column.length, (row) => String(column[row]));
    }
    yield "}";
  }
  if (result.law) yield `,"events":${JSON.stringify(result.events)},"law":${JSON.stringify(result.law)}`;
  if (withKernel) {
    const { state, action, next, probability, [objective]: amounts } = result.kernel;
    const [states, actions] = [result.states, result.actions].map((labels) =>
      labels.map((label) => JSON.stringify(label)),
    );
    yield ',"kernel":';
    yield* list(
      probability.length,
      (row) =>
        `{"state":${states[state[row]]},"action":${actions[action[row]]},"next":${states[next[row]]},"probability":${probability[row]},"${objective}":${amounts?.[row]}}`,
    );
  }
  yield "}";
}

/** One line: the object of the only result, or a list. */
export function* formatJson(
  results: readonly Entry[],
  { asList, withKernel }: Record<"asList" | "withKernel", boolean>,
): Generator<string> {
  for (const [index, result] of results.entries()) {
    if (asList) yield index === 0 ? "[" : ",";
    yield* resultJson(result, withKernel);
  }
  yield asList ? "]\n" : "\n";
}

/** Plain data, with each element of a list as a piece of its own. */
function* pieces(data: object): Generator<string> {
  let opening = "{";
  for (const [key, value] of Object.entries(data)) {
    yield `${opening}${JSON.stringify(key)}:`;
    opening = ",";
    if (Array.isArray(value)) yield* list(value.length, (index) => toJson(value[index]));
    else if (isRecord(value)) yield* pieces(value);
    else yield toJson(value);
  }
  yield "}";
}

export function* certificateJson(certificate: Certificate): Generator<string> {
  yield* pieces(certificate);
  yield "\n";
}
