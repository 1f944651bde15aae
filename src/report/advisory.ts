import {
  type Advisory,
  describeSeverity,
  isMalware,
  kindOf,
  pageOf,
  type SafeVersions,
} from "../evidence/advisories/advisory.ts";
import { safeText } from "./terminal/safe-text.ts";

/** Writes one advisory in full, for `deny explain`. */
export function advisoryText(advisory: Advisory): string {
  const { id, aliases, title, description, date, withdrawn, cvss, url, references, versions } = advisory;
  const severity = describeSeverity(advisory);
  const ranges = [...new Set([versions, ...(versions.twins ?? [])].map(describeVersions))];
  const rows = [
    ["Crate", advisory.package],
    ["Kind", isMalware(advisory) ? "malware" : kindOf(advisory)],
    ["Also known as", aliases.join(", ")],
    ["Date", date],
    ["Withdrawn", withdrawn],
    ["Severity", [severity, cvss].filter(Boolean).join(", ")],
    ...ranges.map((text, index) => [index === 0 ? "Safe" : "By a twin", text]),
    ...[...new Set([pageOf(id), url, ...references])].map((link) => ["Link", link]),
  ];
  const lines = rows.flatMap(([label, value]) => (value ? [`${`${label}:`.padEnd(14)} ${value}`] : []));
  return safeText([`${id}: ${title}`, lines.join("\n"), description].filter(Boolean).join("\n\n"));
}

function describeVersions({ patched, unaffected, areUnreadable }: SafeVersions): string {
  const parts = [
    ...patched.map((range) => `${range} (patched)`),
    ...unaffected.map((range) => `${range} (unaffected)`),
  ];
  return (
    parts.join(" or ") || (areUnreadable ? "no version, since the record's versions cannot be read" : "no version")
  );
}
