export * from "./linalg/exports";
export * from "./mdp/exports";
export { heapBase } from "./memory";
export { addNormals, fillUniform, seedGenerator } from "./random";
export * from "./region/exports";
export * from "./sets/exports";
