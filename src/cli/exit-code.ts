/** The run could not be completed. No set of failed checks adds up to this. */
export const INCOMPLETE = 64;
