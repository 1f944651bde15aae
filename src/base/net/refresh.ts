import { DAY } from "../calendar.ts";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";

const DEFAULT_INTERVAL_MS = 15 * 60_000;
const UNIT_MS: Readonly<Record<string, number>> = { "": 1_000, s: 1_000, m: 60_000, h: 3_600_000, d: DAY };
/** File times come from another clock than ours, which may be slightly ahead. */
const CLOCK_SLACK_MS = 60_000;

/** Not every CI service sets `CI`, and a job may set it to false for the sake of another tool. */
const SERVICE_VARIABLES = [
  "GITHUB_ACTIONS",
  "GITLAB_CI",
  "TF_BUILD",
  "JENKINS_URL",
  "TEAMCITY_VERSION",
  "CODEBUILD_BUILD_ID",
  "bamboo_buildKey",
];

/** Tells a person's run from one in CI, where nobody waits for the result and nobody would read a warning. */
export function isAtDesk({ variables }: Environment): boolean {
  if (SERVICE_VARIABLES.some((name) => variables[name])) return false;
  return !variables.CI || /^(?:0|false)$/i.test(variables.CI);
}

/** Tells for how many milliseconds an online run trusts the advisories and index entries that it already has. */
export function refreshInterval(environment: Environment): number {
  return chosenInterval(environment) ?? DEFAULT_INTERVAL_MS;
}

/** Gives the interval only if the user has set one. */
export function chosenInterval(environment: Environment): number | undefined {
  const text = environment.variables.DENY_REFRESH_INTERVAL?.trim();
  if (!text) return undefined;
  const [, amount, unit = ""] = /^(\d+) *([smhd]?)$/.exec(text) ?? [];
  if (amount === undefined) {
    throw new Failure(`DENY_REFRESH_INTERVAL is '${text}', which is not a duration`, {
      remedy: "write a number with a unit, such as 90s, 15m, 2h or 1d; 0 refreshes on every run",
    });
  }
  return Number(amount) * (UNIT_MS[unit] ?? 0);
}

/** Tells whether what was fetched at `fetchedAt`, in epoch milliseconds, is current. A time in the future is not. */
export function isFresh(fetchedAt: number | undefined, interval: number): boolean {
  if (fetchedAt === undefined || interval === 0) return false;
  return !isInFuture(fetchedAt) && Date.now() - fetchedAt < interval;
}

/** Tells that a time, in epoch milliseconds, comes from a clock that was wrong or has been put back. */
export function isInFuture(time: number): boolean {
  return time - Date.now() >= CLOCK_SLACK_MS;
}
