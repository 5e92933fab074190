export { detachScenario, replyScenarios, showScenario, sweepScenarios } from "./list";
export { weighMembers } from "./risk";
