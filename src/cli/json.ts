// Results as JSON, in pieces: a large one is longer than a string can be.
import type { Result } from "../solvers/types.js";

function* list(count: number, element: (index: number) => string): Generator<string> {
  yield "[";
  for (let index = 0; index < count; index++) yield index > 0 ? `,${element(index)}` : element(index);
  yield "]";
}

function* resultJson(result: Result, withKernel: boolean): Generator<string> {
  const { value, bounds, status, nominalValue, objective, method, iterations } = result;
  yield JSON.stringify({ value, bounds, status, nominalValue, objective, method, iterations }).slice(0, -1);
  for (const key of ["states", "actions", "policy", "stateValues"] as const) {
    const elements = result[key];
    yield `,"${key}":`;
    yield* list(elements.length, (index) => JSON.stringify(elements[index]));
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

/** One line: an object for one result, and a list for several. */
export function* formatJson(results: readonly Result[], withKernel: boolean): Generator<string> {
  const several = results.length > 1;
  for (const [index, result] of results.entries()) {
    if (several) yield index === 0 ? "[" : ",";
    yield* resultJson(result, withKernel);
  }
  yield several ? "]\n" : "\n";
}
