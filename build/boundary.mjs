// What TypeScript sees of the compiled program, read from the compiler itself so that the two cannot drift:
//   each function that its entry file exports, with pointers typed by what they point to;
//   each exported enum, with its members' names in lower camel case;
//   each class with `readonly` fields, as its size and the offsets of those fields, which TypeScript must fill.
import { Class, Enum, EnumValue, FunctionPrototype, PropertyPrototype } from "assemblyscript";

/** @typedef {import("assemblyscript").Program} Program */
/** @typedef {{ values: string[], types: string[] }} Lines */

const PRELUDE = `declare const target: unique symbol;
/** An address in linear memory. It is a number at run time, but no count can stand in for it, nor it for a count. */
export interface Pointer<Target extends string> { readonly [target]: Target }
export interface Resident<Target extends string> { readonly pointer: Pointer<Target> }
/** Its size in bytes, and the byte offsets of its doubles and of its 32-bit fields. */
export interface StructLayout<Name extends string, Fields> {
  readonly [target]: [Name, Fields];
  readonly bytes: number;
  readonly doubles: Readonly<Record<string, number>>;
  readonly words: Readonly<Record<string, number>>;
}`;

/**
 * @param {import("assemblyscript").Type} type
 * @param {import("assemblyscript").TypeNode | null} written The type as the source spells it.
 * @param {"Pointer" | "Resident"} holder
 * @returns {string}
 */
function typeName(type, written, holder) {
  const spelling = written?.range.toString() ?? "";
  const target = type.getClass();
  if (target) return `${holder}<"${target.name}">${spelling.startsWith("Optional") ? " | undefined" : ""}`;
  if (spelling === "void") return "void";
  return spelling === "bool" ? "boolean" : "number";
}

/**
 * @param {Program} program
 * @param {string} name
 * @param {FunctionPrototype} prototype
 * @returns {string}
 */
function declareFunction(program, name, prototype) {
  const signature = program.resolver.resolveFunction(prototype, null)?.signature;
  if (!signature) throw new Error(`The export ${name} has no signature.`);
  const { parameters, returnType } = prototype.functionTypeNode;
  const list = parameters.map(
    (parameter, index) =>
      `${parameter.name.text}: ${typeName(signature.parameterTypes[index], parameter.type, "Pointer")}`,
  );
  // A bool comes back as 0 or 1.
  const result = typeName(signature.returnType, returnType, "Pointer").replace("boolean", "0 | 1");
  return `  ${name}(${list.join(", ")}): ${result};`;
}

/**
 * @param {Enum} element
 * @returns {Lines}
 */
function describeEnum({ name, members }) {
  const cases = [...(members?.values() ?? [])].map((member, position) => {
    if (!(member instanceof EnumValue) || member.valueNode) throw new Error(`The enum ${name} must count from 0.`);
    return `${member.name[0].toLowerCase()}${member.name.slice(1)}: ${position}`;
  });
  const body = `{ ${cases.join(", ")} }`;
  return { values: [`export const ${name} = ${body};`], types: [`export declare const ${name}: Readonly<${body}>;`] };
}

/**
 * @param {PropertyPrototype} field
 * @returns {boolean}
 */
function isReadonly({ fieldDeclaration }) {
  return fieldDeclaration?.range.toString().startsWith("readonly ") ?? false;
}

/**
 * @param {Class} element
 * @returns {Lines}
 */
function describeStruct({ name, members, nextMemoryOffset }) {
  /** @type {Record<"doubles" | "words", Record<string, number>>} */
  const offsets = { doubles: {}, words: {} };
  const fields = [];
  for (const member of members?.values() ?? []) {
    if (!(member instanceof PropertyPrototype && member.isField && isReadonly(member))) continue;
    const { instance, typeNode } = member;
    if (!instance) throw new Error(`${name}.${member.name} has no place in memory.`);
    const { type, memoryOffset } = instance;
    const isDouble = type.toString() === "f64";
    if (!isDouble && type.byteSize !== 4) throw new Error(`${name}.${member.name} must be an f64, or 32 bits wide.`);
    offsets[isDouble ? "doubles" : "words"][member.name] = memoryOffset;
    fields.push(`readonly ${member.name}: ${typeName(type, typeNode, "Resident")}`);
  }
  if (fields.length === 0) return { values: [], types: [] };
  return {
    values: [`export const ${name}Struct = ${JSON.stringify({ bytes: nextMemoryOffset, ...offsets })};`],
    types: [`export declare const ${name}Struct: StructLayout<"${name}", { ${fields.join("; ")} }>;`],
  };
}

/**
 * @param {import("assemblyscript").File} file
 * @returns {[string, import("assemblyscript").DeclaredElement][]}
 */
function exportsOf(file) {
  return [...(file.exports ?? []), ...(file.exportsStar ?? []).flatMap(exportsOf)];
}

/**
 * @param {Program} program
 * @param {string} entryFile
 * @returns {{ values: string, types: string }} A module and its declarations.
 */
export function describeBoundary(program, entryFile) {
  const files = [...program.filesByName.values()].filter(({ source }) => !source.isLibrary);
  const entry = files.filter(({ source }) => source.normalizedPath === entryFile);
  const functions = entry
    .flatMap(exportsOf)
    .flatMap(([name, element]) =>
      element instanceof FunctionPrototype ? declareFunction(program, name, element) : [],
    );
  const enums = new Set(files.flatMap(exportsOf).flatMap(([, element]) => (element instanceof Enum ? element : [])));
  const classes = [...program.instancesByName.values()].flatMap((element) =>
    element instanceof Class && !element.isDeclaredInLibrary ? element : [],
  );
  const parts = [...[...enums].map(describeEnum), ...classes.map(describeStruct)];
  const routines = `export type Routines = {\n${functions.join("\n")}\n};`;
  return {
    values: `${parts.flatMap(({ values }) => values).join("\n")}\n`,
    types: `${[PRELUDE, routines, ...parts.flatMap(({ types }) => types), "export {};"].join("\n")}\n`,
  };
}
