declare module "inv-chisquare-cdf" {
  export function invChiSquareCDF(probability: number, degreesOfFreedom: number): number;
  export function logGamma(x: number): number;
}
