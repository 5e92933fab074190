// Storm's DRN format: a header of @keys, then each state with its actions and their transitions.
import { show, suggest } from "../../validation.js";
import { code } from "../text/ascii.js";
import { checkCount, type ExplicitModel, isChainType, type RewardPart } from "./explicit-model.js";
import { type Formula, parseFormula } from "./formula.js";
import { NONE } from "./rows.js";
import { Scanner } from "./scanner.js";
import { Words } from "./words.js";

const KEYS = ["type", "value_type", "parameters", "placeholders", "reward_models", "nr_states", "nr_choices", "model"];
const VALUE_TYPES = ["double", "rational", "double-interval", "rational-interval", "parametric"];
const [SLASH, COLON, COMMA, OPEN, CLOSE, QUOTE] = [...'/:,[]"'].map(code);
const TRANSITION = { fields: 1, hasColon: true };

/** What a text that is no plain number stands for. */
interface Value {
  readonly lower: number;
  readonly upper: number;
  readonly formula: number;
}

class DrnReader {
  private readonly scanner: Scanner;
  /** The line of each key of the header, and the key whose lines are being read. */
  private readonly keyLines = new Map<string, number>();
  private key = "";
  private declaredChoices: number | undefined;
  private rewardNames: readonly string[] = [];
  private readonly rewardParts: RewardPart[] = [];
  private readonly symbols = new Map<string, Formula>();
  private readonly placeholders = new Map<string, Value>();
  private readonly texts = new Words();
  private readonly values: Value[] = [];
  private readonly labelNames = new Words();
  private readonly labelStates: number[][] = [];
  private inBody = false;
  private state = -1;
  private choice = -1;
  private name = NONE;
  private choices = 0;
  /** The line of an action that has no transition yet, or 0. */
  private emptyAction = 0;

  constructor(private readonly model: ExplicitModel) {
    this.scanner = new Scanner(model.file);
  }

  async read(): Promise<void> {
    const { scanner, model, keyLines } = this;
    await scanner.forEachLine(() => {
      if (this.inBody && scanner.atDigit) this.readTransitions();
      else if (scanner.next === SLASH && scanner.bytes[scanner.at + 1] === SLASH) scanner.rest();
      else if (!this.inBody) this.readHeader();
      else if (scanner.takeWord("action")) this.readAction();
      else if (scanner.takeWord("state")) this.readState();
      else throw scanner.expected('"state", "action" or a transition such as "3 : 0.5"');
    });
    if (!this.inBody) throw scanner.error("The file ends before its @model line.");
    this.closeAction();
    checkCount(model.file, keyLines.get("nr_states") ?? 1, "states", model.states, this.state + 1);
    checkCount(
      model.file,
      keyLines.get("nr_choices") ?? 1,
      "choices",
      this.declaredChoices ?? this.choices,
      this.choices,
    );
  }

  private readHeader(): void {
    const { scanner } = this;
    if (scanner.take(code("@"))) {
      const start = scanner.at;
      const end = Math.min(scanner.wordEnd(), scanner.find(COLON));
      this.key = scanner.text(start, end);
      if (!KEYS.includes(this.key))
        throw scanner.error(`There is no key ${show(this.key)}. ${suggest(this.key, KEYS)}`);
      if (this.keyLines.has(this.key)) throw scanner.error(`@${this.key} is given twice.`);
      this.keyLines.set(this.key, scanner.line);
      scanner.moveTo(end);
      scanner.take(COLON);
      if (this.key === "model") this.openBody();
      if (scanner.ended || this.inBody) return;
    }
    this.readKeyValue();
    if (this.key !== "placeholders") this.key = "";
  }

  private readKeyValue(): void {
    const { scanner, model, key } = this;
    if (key === "type") model.chain = isChainType(scanner, scanner.rest());
    else if (key === "nr_states") model.setStates(scanner, scanner.integer("the number of states"));
    else if (key === "nr_choices") this.declaredChoices = scanner.integer("the number of choices");
    else if (key === "reward_models") this.rewardNames = scanner.rest().split(/\s+/);
    else if (key === "value_type") {
      const type = scanner.rest();
      if (!VALUE_TYPES.includes(type))
        throw scanner.error(`There is no value type ${show(type)}. ${suggest(type, VALUE_TYPES)}`);
    } else if (key === "parameters") {
      model.parameters = [...new Set(scanner.rest().split(/\s+/))];
      for (const [index, name] of model.parameters.entries())
        this.symbols.set(name, { offset: 0, slopes: new Map([[index, 1]]) });
    } else if (key === "placeholders") this.readPlaceholder();
    else throw scanner.expected("a key such as @type");
  }

  private readPlaceholder(): void {
    const { scanner } = this;
    const colon = scanner.find(COLON);
    const name = scanner.text(scanner.at, colon).trim();
    if (!name.startsWith("$") || scanner.bytes[colon] !== COLON)
      throw scanner.expected('a placeholder such as "$0 : 1-p"');
    if (this.placeholders.has(name)) throw scanner.error(`The placeholder ${show(name)} is given twice.`);
    scanner.moveTo(colon + 1);
    const formula = this.readValue(scanner.find());
    const { lower, upper } = scanner;
    this.placeholders.set(name, { lower, upper, formula });
    if (lower === upper) this.symbols.set(name, this.model.formulas[formula] ?? { offset: lower, slopes: new Map() });
  }

  private openBody(): void {
    if (!this.keyLines.has("type")) throw this.scanner.error("@type must come before @model.");
    if (this.model.states === 0) throw this.scanner.error("@nr_states must come before @model.");
    for (const name of this.rewardNames) this.addRewardPart(name);
    this.model.rows.reserve(this.declaredChoices ?? this.model.states);
    this.inBody = true;
  }

  private addRewardPart(name: string): void {
    const { model, rewardParts } = this;
    if (name && model.rewards.some((known) => known.name === name))
      throw this.scanner.error(`@reward_models lists ${show(name)} twice.`);
    rewardParts.push(model.addRewards(model.file, name, rewardParts.length + 1));
  }

  private interpret(text: string): Value {
    const { scanner, model, symbols } = this;
    const parse = (part: string): Formula => parseFormula(part.trim(), symbols, (message) => scanner.error(message));
    const ends = /^[[(]([^,]*),([^,]*)[\])]$/.exec(text)?.slice(1).map(parse);
    if (ends?.some(({ slopes }) => slopes.size > 0))
      throw scanner.error(`The interval ${show(text)} depends on a parameter.`);
    if (ends) return { lower: ends[0].offset, upper: ends[1].offset, formula: NONE };
    const formula = parse(text);
    return {
      lower: formula.offset,
      upper: formula.offset,
      formula: formula.slopes.size > 0 ? model.formulas.push(formula) - 1 : NONE,
    };
  }

  /** Reads the value that runs up to `end` into the scanner, and gives its formula if it has one. */
  private readValue(end: number): number {
    const { scanner } = this;
    const start = scanner.at;
    if (scanner.tryValue() && scanner.at === end) return NONE;
    scanner.at = start;
    const index = this.texts.read(scanner, end);
    if (!this.values[index]) {
      const text = this.texts.texts[index].trim();
      this.values[index] = this.placeholders.get(text) ?? this.interpret(text);
    }
    scanner.lower = this.values[index].lower;
    scanner.upper = this.values[index].upper;
    return this.values[index].formula;
  }

  /** Reads `[r1, r2]` after its bracket: one reward for each structure. */
  private readRewards(choice: number): void {
    const { scanner, rewardParts, rewardNames } = this;
    let index = 0;
    do {
      if (index >= rewardParts.length) this.addRewardPart("");
      const part = rewardParts[index++];
      const after = scanner.next === OPEN ? scanner.find(CLOSE) : scanner.at;
      const from = scanner.next === OPEN && scanner.bytes[after] === CLOSE ? after + 1 : after;
      const end = Math.min(scanner.find(COMMA, from), scanner.find(CLOSE, from));
      const parametric = this.readValue(end) !== NONE;
      if (parametric) part.refusal ??= scanner.error("The reward depends on a parameter. Only fixed rewards are read.");
      else if (scanner.lower !== 0 || scanner.upper !== 0) part.rows.add(scanner, this.state, choice, NONE);
    } while (scanner.take(COMMA));
    if (!scanner.take(CLOSE)) throw scanner.expected('"]"');
    if (index < rewardNames.length)
      throw scanner.error(`@reward_models lists ${rewardNames.length} names, but the line has ${index} rewards.`);
  }

  private closeAction(): void {
    if (this.emptyAction > 0) throw this.model.file.error("The action has no transitions.", this.emptyAction);
  }

  private readState(): void {
    const { scanner, model, labelNames, labelStates } = this;
    this.closeAction();
    const state = scanner.state(model.states);
    if (state !== ++this.state)
      throw scanner.error(`The states must come in order, so state ${this.state} is next, not ${state}.`);
    this.choice = -1;
    // The rewards may stand before or after the labels.
    while (!scanner.ended) {
      if (scanner.take(OPEN)) {
        this.readRewards(NONE);
        continue;
      }
      const quoted = scanner.take(QUOTE);
      const label = labelNames.read(scanner, quoted ? scanner.find(QUOTE) : scanner.wordEnd());
      if (quoted && !scanner.take(QUOTE)) throw scanner.expected("the quote that closes the label");
      labelStates[label] ??= model.label(labelNames.texts[label]);
      labelStates[label].push(state);
    }
  }

  private readAction(): void {
    const { scanner, model } = this;
    this.closeAction();
    if (this.state < 0) throw scanner.error("An action must follow a state.");
    if (++this.choice > 0 && model.chain)
      throw scanner.error(`The model is a DTMC, but state ${this.state} has a second action.`);
    this.choices++;
    this.emptyAction = scanner.line;
    const unnamed = scanner.takeWord("__NOLABEL__") || scanner.ended || scanner.next === OPEN;
    this.name = unnamed ? NONE : model.names.read(scanner);
    if (scanner.take(OPEN)) this.readRewards(this.choice);
  }

  private readonly takePlain = (): boolean => {
    const { scanner, model } = this;
    const next = scanner.field(0);
    if (next < model.states) model.rows.add(scanner, this.state, this.choice, next, this.name);
    return next < model.states;
  };

  private readTransitions(): void {
    const { scanner, model } = this;
    if (this.choice < 0) throw scanner.error("A transition must follow an action.");
    this.emptyAction = 0;
    if (scanner.takePlainLines(TRANSITION, this.takePlain)) return;
    const next = scanner.state(model.states);
    if (!scanner.take(COLON)) throw scanner.expected('":"');
    const formula = this.readValue(scanner.find());
    model.rows.add(scanner, this.state, this.choice, next, this.name, formula);
  }
}

export function readDrn(model: ExplicitModel): Promise<void> {
  return new DrnReader(model).read();
}
