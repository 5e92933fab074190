// The kernels of affine sets.
export {};
