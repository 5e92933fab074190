export * from "./bounds/exports";
export * from "./linalg/exports";
export * from "./mdp/exports";
export { heapBase } from "./memory";
export { addNormals, fillUniform } from "./random";
export * from "./region/exports";
export * from "./sets/exports";
