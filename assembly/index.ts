export * from "./bounds/exports";
export * from "./linalg/exports";
export * from "./mdp/exports";
export { heapBase } from "./memory";
export * from "./policies/exports";
export { addNormals, fillUniform } from "./random";
export * from "./region/exports";
export * from "./scenarios/exports";
export * from "./sets/exports";
