/** The run could not be completed. No set of failed checks adds up to this. */
export const INCOMPLETE = 64;

/** A tool exits with these when it has no result. Each has the codes of the tool that it stands in for. */
export interface FailureCodes {
  readonly incomplete: number;
  /** The command line is wrong. */
  readonly misused: number;
}
