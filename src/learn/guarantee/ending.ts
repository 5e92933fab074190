// Which questions a guarantee can answer. At discount 1 the process must surely end, whatever the data leave open.
import { missCost, spanOf } from "../../criterion/question.js";
import { RobustMdpError } from "../../errors.js";
import type { Mdp } from "../../model/types.js";
import { Checker } from "../../validation.js";

const check = new Checker("invalid-option");

/** Choosing a policy needs no proof, so it takes this in place of 1, and a policy that never ends only scores badly. */
const NEARLY_ONE = 1 - 1e-5;

export const nearlyUndiscounted = (mdp: Mdp): Mdp => (mdp.discount < 1 ? mdp : { ...mdp, discount: NEARLY_ONE });

export function checkQuestion(mdp: Mdp): void {
  if (spanOf(mdp) === "horizon")
    throw check.error(
      "A guarantee from data needs a model without a horizon or periods. Make the step part of the state.",
    );
  if (missCost(mdp))
    throw check.error(
      `A guarantee from data does not cover the total ${mdp.objective} until a goal. Leave out the goal, and give its states no action.`,
    );
}

/** `fault` says where the process can go on. */
export function endlessError(fault: string): RobustMdpError {
  const need = "At discount 1 a guarantee needs a process that surely ends, whatever the data leave open.";
  return new RobustMdpError(
    "invalid-uncertainty",
    `${need} But ${fault}. Use a discount below 1, such as 0.999, or more data.`,
  );
}

/** Runs `work`, and rewords the solver's refusal of a set that need not end, whose advice is about sets. */
export function explainEndless<Value>({ discount }: Mdp, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    const fault =
      discount === 1 && error instanceof RobustMdpError && /But (it can .*)\. Use the default/s.exec(error.message);
    throw fault ? endlessError(fault[1]) : error;
  }
}
