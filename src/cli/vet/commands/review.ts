import { withoutProvisionalEntries } from "../../../evidence/audits/resolver/resolve.ts";
import { rememberReview, stickyMode } from "../../../evidence/audits/review/history.ts";
import { likelyCriteria } from "../../../evidence/audits/review/likely-criteria.ts";
import { meaningOf } from "../../../evidence/audits/review/meaning.ts";
import type { ReviewRange } from "../../../evidence/audits/review/smallest-review.ts";
import { unpack } from "../../../evidence/audits/review/unpacked.ts";
import { isGitVersion } from "../../../evidence/audits/version.ts";
import { safeLine, safeText } from "../../../report/terminal/safe-text.ts";
import { loadStyles } from "../../../report/terminal/styles.ts";
import { renderChanges } from "../output/changes.ts";
import { openInBrowser, page, runShell } from "../programs.ts";
import { ask } from "../prompts.ts";
import { CUSTOM_URL } from "../review-modes.ts";
import type { Session } from "../session.ts";

/** `inspect` and `diff`. */
export async function review(
  session: Session,
  name: string,
  range: ReviewRange,
  chosenMode: string | undefined,
): Promise<void> {
  const { console, cache } = session;
  const hasCommit = isGitVersion(range.from) || isGitVersion(range.to);
  const mode = hasCommit ? "local" : (stickyMode(cache, range.from ? "diff" : "inspect", chosenMode) ?? "local");
  const briefing = await briefingFor(session, name, range);
  const show =
    mode === "local" ? await prepareLocal(session, name, range) : await prepareSite(session, name, range, mode);
  rememberReview(cache, session.directory, { name, ...range });
  console.print(safeText(briefing));
  if (console.isInteractive) await ask("Press Enter to begin. ");
  await show();
  console.print("", "When you are satisfied, record the audit with `deny vet certify`.");
}

async function briefingFor(session: Session, name: string, range: ReviewRange): Promise<string> {
  // The criteria are only a guess, which is not worth fetching the imports for.
  const { store } = await session.open();
  const subject = range.from ? `the changes from ${name} ${range.from} to ${range.to}` : `${name} ${range.to}`;
  const criteria = likelyCriteria(session.nodes(store), [store, withoutProvisionalEntries(store, false)], name, range);
  if (criteria.length === 0) return `You are about to review ${subject}. The workspace does not need this audit.\n`;
  const { web } = await session.remote();
  const meanings = await Promise.all(
    criteria.map(
      async (each) => `${each}:\n${(await meaningOf(each, store.audits, web)).trimEnd().replace(/^/gm, "  ")}\n`,
    ),
  );
  return [`You are about to review ${subject}. Others may rely on your audit, which should show:\n`, ...meanings].join(
    "\n",
  );
}

/** Fetches first, so that a mistake shows before the user is asked to begin. */
async function prepareLocal(session: Session, name: string, range: ReviewRange): Promise<() => Promise<void>> {
  const { console, cache } = session;
  const sources = await session.sources();
  if (range.from !== undefined) {
    const text = renderChanges(await sources.changes(name, range), await loadStyles(console.out.hasColor));
    return () => page(console, text);
  }
  const directory = unpack(cache, `${name}-${range.to}`, await sources.snapshot(name, range.to));
  return async () => {
    const shell = console.isInteractive && console.environment.variables.SHELL;
    console.print(`The source is in ${safeLine(directory)}`);
    if (!shell) return;
    console.print("A shell opens there; leave it with `exit`.");
    await runShell(shell, directory, console.environment);
  };
}

async function prepareSite(
  session: Session,
  name: string,
  { from, to }: ReviewRange,
  mode: string,
): Promise<() => Promise<void>> {
  const { console } = session;
  const values: Record<string, string> = { package: name, version: to, version1: from ?? to, version2: to };
  const template = await templateFor(session, mode, from !== undefined);
  const url = template.replace(/\{(package|version[12]?)\}/g, (_, key: string) => values[key] ?? "");
  return async () => {
    console.print(`Read it at ${safeLine(url)}`);
    if (console.isInteractive) await openInBrowser(console.environment, url);
  };
}

async function templateFor(session: Session, mode: string, isDiff: boolean): Promise<string> {
  if (mode.startsWith(CUSTOM_URL)) return mode.slice(CUSTOM_URL.length);
  if (mode === "crates.io") return `${await (await session.remote()).cratesIo.site()}/crates/{package}/{version}/code`;
  return isDiff ? "https://diff.rs/{package}/{version1}/{version2}/" : "https://diff.rs/browse/{package}/{version}/";
}
