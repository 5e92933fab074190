// The kernels of balls and boxes.
export {};
