import { OSV_EXPORT_URL } from "../../evidence/advisories/osv/feed.ts";
import type { ReportedSettings } from "../../report/audit/report.ts";
import type { AUDIT_FORMATS, AuditConfig, DENIALS } from "./config.ts";

export type AuditFormat = (typeof AUDIT_FORMATS)[number];

/** The flags override `audit.toml`. */
export interface AuditFlags {
  readonly db?: string;
  readonly url?: string;
  readonly osv?: boolean;
  readonly osvSource?: readonly string[];
  readonly fetch?: boolean;
  /** `update-db` fetches whatever the config says. */
  readonly mustFetch?: boolean;
  readonly offline?: boolean;
  readonly stale?: boolean;
  readonly deny?: readonly (typeof DENIALS)[number][];
  readonly ignore?: readonly string[];
  readonly targetArch?: readonly string[];
  readonly targetOs?: readonly string[];
  readonly yanked?: boolean;
  readonly format?: AuditFormat;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

export interface AuditSettings extends ReportedSettings {
  readonly database: {
    readonly path?: string;
    readonly url?: string;
    readonly fetch: boolean;
    readonly stale: boolean;
    /** Each is the address of a feed, or a local path. */
    readonly osvSources: readonly string[];
  };
  readonly offline: boolean;
  /** The kinds of warning that fail the audit. */
  readonly denied: ReadonlySet<string>;
  readonly checksYanks: boolean;
  readonly updatesIndex: boolean;
  readonly format: AuditFormat;
  readonly isQuiet: boolean;
}

export function settingsOf(config: AuditConfig, flags: AuditFlags): AuditSettings {
  const { advisories, database, output, target, yanked } = config;
  const denials = [...output.deny, ...(flags.deny ?? [])];
  const fetch = flags.mustFetch || (database.fetch && flags.fetch !== false);
  const format = flags.json ? "json" : (flags.format ?? output.format);
  // A kind that is not reported could not be denied.
  const implied = denials.flatMap((kind) => (kind === "warnings" ? ["notice", "unmaintained", "unsound"] : [kind]));
  return {
    database: {
      path: flags.db ?? database.path,
      url: flags.url ?? database.url,
      fetch,
      stale: flags.stale || database.stale,
      osvSources: [...(flags.osv ? [OSV_EXPORT_URL] : []), ...(flags.osvSource ?? [])],
    },
    offline: flags.offline === true,
    ignore: [...advisories.ignore, ...(flags.ignore ?? [])],
    informationalWarnings: [
      ...new Set([...advisories.informationalWarnings, ...implied.filter((kind) => kind !== "yanked")]),
    ],
    severity: advisories.severityThreshold,
    targetArch: flags.targetArch ?? target.arch,
    targetOs: flags.targetOs ?? target.os,
    denied: new Set(denials.includes("warnings") ? ["unmaintained", "unsound", "yanked"] : denials),
    checksYanks: yanked.enabled && flags.yanked !== false,
    updatesIndex: yanked.updateIndex && fetch,
    format,
    isQuiet: flags.quiet || output.quiet || format !== "terminal",
    showsTrees: !flags.quiet && (output.showTree ?? config.places.output !== undefined),
  };
}
