/** The kinds of set that are plain data. */
export const PLAIN_KINDS = ["l1", "l2", "linf", "kl", "burg", "interval", "affine"] as const;
