export { type GarnetOptions, garnet } from "./garnet.js";
export { type GridWorldOptions, gridWorld, gridWorldEllipsoid } from "./grid-world.js";
export { type Inventory, type InventoryOptions, inventory } from "./inventory.js";
export { type MachineReplacement, machineReplacement } from "./machine-replacement.js";
export { type ReachAvoidGrid, type ReachAvoidOptions, reachAvoidGrid } from "./reach-avoid.js";
export type { Example } from "./types.js";
