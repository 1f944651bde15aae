import { groupBy } from "../../base/group-by.ts";
import { compareText } from "../../base/ordering.ts";
import type { Judged } from "../../checks/advisories/ignores.ts";
import { type Advisory, pageOf } from "../../evidence/advisories/advisory.ts";
import { ratingOf } from "../../evidence/advisories/cvss/rating.ts";
import { scoreOf } from "../../evidence/advisories/cvss/score.ts";
import { webAddress } from "./addresses.ts";
import { type Bill, unlessEmpty } from "./bill.ts";

const CVSS_METHODS: Readonly<Record<string, string>> = { "3.0": "CVSSv3", "3.1": "CVSSv31", "4.0": "CVSSv4" };

/** CycloneDX's `vulnerabilities`: an entry per advisory, or two if it is ignored for only some of its crates. */
export function vulnerabilitiesOf(bill: Bill, findings: readonly Judged[]): object[] {
  return [...groupBy(findings, ({ advisory, isIgnored }) => `${advisory.id} ${isIgnored}`)]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([, group]) => {
      const affects = [...new Set(group.map(({ crate }) => bill.parts.get(crate)?.id))].map((ref) => ({ ref }));
      return group.slice(0, 1).map((finding) => ({
        ...describe(finding.advisory),
        analysis: finding.isIgnored ? { state: bill.ignoredAs, detail: ignoreReason(finding) } : { state: "in_triage" },
        affects,
      }));
    });
}

export function ignoreReason({ ignore }: Judged): string {
  return ignore?.reason ?? "The policy ignores this advisory and gives no reason.";
}

function describe(advisory: Advisory): object {
  const { id, title, description, date, aliases, informational, versions } = advisory;
  const links = [advisory.url, ...advisory.references].flatMap((link) => webAddress(link) ?? []);
  return {
    id,
    source: sourceOf(id),
    references: unlessEmpty(aliases.map((alias) => ({ id: alias, source: sourceOf(alias) }))),
    ratings: ratingsOf(advisory),
    description: title,
    detail: description,
    recommendation: versions.patched.length > 0 ? `Upgrade to ${versions.patched.join(" or ")}.` : undefined,
    advisories: unlessEmpty(links.map((url) => ({ url }))),
    published: `${date}T00:00:00Z`,
    properties: informational && [{ name: "rustsec:informational", value: informational }],
  };
}

function sourceOf(id: string): object {
  return { name: id.split("-", 1)[0], url: webAddress(pageOf(id)) };
}

function ratingsOf({ cvss }: Advisory): object[] | undefined {
  const score = scoreOf(cvss);
  if (score === undefined) return undefined;
  const method = CVSS_METHODS[/^CVSS:([\d.]+)/.exec(cvss ?? "")?.[1] ?? ""] ?? "other";
  return [{ score, severity: ratingOf(score), method, vector: cvss }];
}
