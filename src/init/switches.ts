import { formatPair } from "../toml/format.ts";

/** A line of the policy that is switched on, or commented out because it would fail today. */
export function switchLine(key: string, value: unknown, purpose: string, obstacle: string | undefined): string {
  const line = `${formatPair(key, value)} # ${purpose}`;
  return obstacle === undefined ? line : `# ${line}; off, since ${obstacle}`;
}

/** What a trial of a lint found, as an obstacle. */
export function obstacleOf(findings: number): string | undefined {
  if (findings === 0) return undefined;
  return `it has ${findings === 1 ? "a finding" : `${findings} findings`} today`;
}
