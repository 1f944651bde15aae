/** cargo-audit's: a finding, or no usable config or database. */
export const FAILED = 1;

/** cargo-audit's: a wrong command line, or a lockfile or binary that cannot be used. */
export const BAD_INPUT = 2;
