import { formatPair } from "../../base/toml/format.ts";

/** A key that is switched on, or commented out below the reason why it would fail today. */
export function switchLine(key: string, value: unknown, purpose: string, obstacle: string | undefined): string {
  const line = `${formatPair(key, value)} # ${purpose}`;
  return obstacle === undefined ? line : `# Off, since ${obstacle}:\n# ${line}`;
}

/** What a trial of a lint found, as an obstacle. */
export function obstacleOf(findings: number): string | undefined {
  if (findings === 0) return undefined;
  return `it has ${findings === 1 ? "a finding" : `${findings} findings`} today`;
}
