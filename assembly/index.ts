export * from "./linalg/exports";
export * from "./mdp/exports";
export { heapBase } from "./memory";
export * from "./region/exports";
export * from "./sets/exports";
