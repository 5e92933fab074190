export { describeModel } from "./model";
