// The probabilities of a parametric model, such as (-1 * (p+(-1)))/(1). They must be affine in the parameters.
import { show } from "../../validation.js";
import { Tokens } from "./tokens.js";

/** offset + Σ slope·parameter, with the slopes by the parameter's index. None of them is 0. */
export interface Formula {
  readonly offset: number;
  readonly slopes: ReadonlyMap<number, number>;
}

const ONLY_AFFINE = "Only values that are affine in the parameters are read";

export const constant = (offset: number): Formula => ({ offset, slopes: new Map() });

function mapped({ offset, slopes }: Formula, change: (coefficient: number) => number): Formula {
  const changed = new Map<number, number>();
  for (const [parameter, slope] of slopes) if (change(slope) !== 0) changed.set(parameter, change(slope));
  return { offset: change(offset), slopes: changed };
}

class FormulaParser {
  constructor(
    private readonly tokens: Tokens,
    private readonly symbols: ReadonlyMap<string, Formula>,
  ) {}

  sum(): Formula {
    const first = this.product();
    const slopes = new Map(first.slopes);
    let { offset } = first;
    for (let operator = this.tokens.take("+", "-"); operator; operator = this.tokens.take("+", "-")) {
      const sign = operator === "+" ? 1 : -1;
      const term = this.product();
      offset += sign * term.offset;
      for (const [parameter, slope] of term.slopes) {
        const total = (slopes.get(parameter) ?? 0) + sign * slope;
        if (total === 0) slopes.delete(parameter);
        else slopes.set(parameter, total);
      }
    }
    return { offset, slopes };
  }

  private product(): Formula {
    const { tokens } = this;
    let left = this.power();
    for (let operator = tokens.take("*", "/"); operator; operator = tokens.take("*", "/")) {
      const right = this.power();
      const { offset } = left;
      if (operator === "/") {
        if (right.slopes.size > 0) throw tokens.refuse(`divides by a parameter. ${ONLY_AFFINE}`);
        left = mapped(left, (coefficient) => coefficient / right.offset);
      } else if (right.slopes.size === 0) left = mapped(left, (coefficient) => coefficient * right.offset);
      else if (left.slopes.size === 0) left = mapped(right, (coefficient) => coefficient * offset);
      else throw tokens.refuse(`is a product of parameters. ${ONLY_AFFINE}`);
    }
    return left;
  }

  private power(): Formula {
    const { tokens } = this;
    const inner = (): Formula => tokens.nested(() => this.power());
    const sign = tokens.take("-", "+");
    if (sign) return sign === "+" ? inner() : mapped(inner(), (coefficient) => 0 - coefficient);
    const base = this.atom();
    if (!tokens.take("^")) return base;
    const exponent = inner();
    if (exponent.slopes.size === 0 && exponent.offset === 1) return base;
    if (base.slopes.size + exponent.slopes.size > 0) throw tokens.refuse(`has a power of a parameter. ${ONLY_AFFINE}`);
    return constant(base.offset ** exponent.offset);
  }

  private atom(): Formula {
    const { tokens } = this;
    if (tokens.take("(")) {
      const inner = tokens.nested(() => this.sum());
      tokens.require(")");
      return inner;
    }
    const number = tokens.number();
    if (number !== undefined) return constant(number);
    const name = tokens.match(/^[$\p{L}_]/u);
    if (name === undefined) throw tokens.expected("a number or a parameter");
    const symbol = this.symbols.get(name);
    if (symbol) return symbol;
    throw tokens.refuse(
      `names ${show(name)}, which ${name[0] === "$" ? "@placeholders" : "@parameters"} does not list`,
    );
  }
}

/** `symbols` holds the parameters and the placeholders. */
export function parseFormula(
  text: string,
  symbols: ReadonlyMap<string, Formula>,
  error: (message: string) => Error,
): Formula {
  const tokens = new Tokens(text, (problem) => error(`The value ${show(text)} ${problem}.`));
  const formula = new FormulaParser(tokens, symbols).sum();
  tokens.finish();
  if (![formula.offset, ...formula.slopes.values()].every(Number.isFinite)) throw tokens.refuse("is not finite");
  return formula;
}
