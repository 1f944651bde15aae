import { Cache } from "../../base/cache/cache.ts";
import { DAY } from "../../base/calendar.ts";
import type { Environment } from "../../base/environment.ts";
import { resolve, type VetVerdict, withoutProvisionalEntries } from "../../evidence/audits/resolver/resolve.ts";
import type { Change } from "../../evidence/audits/review/changes.ts";
import { likelyCriteria, meaningOf } from "../../evidence/audits/review/criteria.ts";
import { CUSTOM_URL, rememberReview, stickyMode } from "../../evidence/audits/review/history.ts";
import type { ReviewRange } from "../../evidence/audits/review/smallest-review.ts";
import { Sources } from "../../evidence/audits/review/sources.ts";
import { type Suggestion, suggest } from "../../evidence/audits/review/suggest.ts";
import { removeUnpacked, removeVetCache, unpack } from "../../evidence/audits/review/unpacked.ts";
import type { Store } from "../../evidence/audits/store/model.ts";
import { isGitVersion } from "../../evidence/audits/version.ts";
import { counted } from "../../report/wording.ts";
import type { VetOutcome, VetProject } from "./project.ts";

/** The reviewer reads the changes of an update, an unpacked copy, or a page. */
export type Material =
  { readonly changes: readonly Change[] } | { readonly directory: string } | { readonly url: string };

/** Finds the reviews that would replace the exemptions. */
export async function suggestReviews(project: VetProject): Promise<VetOutcome> {
  const store = withoutProvisionalEntries(await project.current(await project.open()), project.isLive);
  const verdict = resolve(project.nodes(store), store);
  const suggestions = verdict.conclusion === "unvetted" ? await suggestionsFor(project, verdict, store) : undefined;
  return { verdict, suggestions };
}

export async function suggestionsFor(project: VetProject, verdict: VetVerdict, store: Store): Promise<Suggestion[]> {
  const { hints } = project.request;
  const onlineHints = project.isLive || hints === "none" ? hints : "publishers";
  return suggest(verdict, {
    ...(await project.remote()),
    nodes: project.nodes(store),
    store,
    sources: await sourcesOf(project),
    hints: project.base.network.offline ? "none" : onlineHints,
  });
}

/** Fetches all that `inspect` or `diff` shows, so that a mistake shows before the user is asked to begin. */
export async function prepareReview(
  project: VetProject,
  name: string,
  range: ReviewRange,
  chosenMode: string | undefined,
): Promise<{ briefing: string; material: Material }> {
  const { cache } = project;
  const hasCommit = isGitVersion(range.from) || isGitVersion(range.to);
  const mode = hasCommit ? "local" : (stickyMode(cache, range.from ? "diff" : "inspect", chosenMode) ?? "local");
  const briefing = await briefingFor(project, name, range);
  const material =
    mode === "local" ? await localMaterial(project, name, range) : { url: await urlFor(project, name, range, mode) };
  rememberReview(cache, project.directory, { name, ...range });
  return { briefing, material };
}

async function sourcesOf(project: VetProject): Promise<Sources> {
  return new Sources(project.allNodes, project.base.store, (await project.remote()).cratesIo, project.cache);
}

async function briefingFor(project: VetProject, name: string, range: ReviewRange): Promise<string> {
  // The criteria are only a guess, which is not worth fetching the imports for.
  const { store } = await project.open();
  const subject = range.from ? `the changes from ${name} ${range.from} to ${range.to}` : `${name} ${range.to}`;
  const criteria = likelyCriteria(project.nodes(store), [store, withoutProvisionalEntries(store, false)], name, range);
  if (criteria.length === 0) return `You are about to review ${subject}. The workspace does not need this audit.\n`;
  const { web } = await project.remote();
  const meanings = await Promise.all(
    criteria.map(
      async (each) => `${each}:\n${(await meaningOf(each, store.audits, web)).trimEnd().replace(/^/gm, "  ")}\n`,
    ),
  );
  return [`You are about to review ${subject}. Others may rely on your audit, which should show:\n`, ...meanings].join(
    "\n",
  );
}

async function localMaterial(project: VetProject, name: string, range: ReviewRange): Promise<Material> {
  const sources = await sourcesOf(project);
  if (range.from !== undefined) return { changes: await sources.changes(name, range) };
  return { directory: unpack(project.cache, `${name}-${range.to}`, await sources.snapshot(name, range.to)) };
}

async function urlFor(project: VetProject, name: string, { from, to }: ReviewRange, mode: string): Promise<string> {
  const values: Record<string, string> = { package: name, version: to, version1: from ?? to, version2: to };
  const template = await templateFor(project, mode, from !== undefined);
  return template.replace(/\{(package|version[12]?)\}/g, (_, key: string) => values[key] ?? "");
}

async function templateFor(project: VetProject, mode: string, isDiff: boolean): Promise<string> {
  if (mode.startsWith(CUSTOM_URL)) return mode.slice(CUSTOM_URL.length);
  if (mode === "crates.io") return `${await (await project.remote()).cratesIo.site()}/crates/{package}/{version}/code`;
  return isDiff ? "https://diff.rs/{package}/{version1}/{version2}/" : "https://diff.rs/browse/{package}/{version}/";
}

/** Clears what `deny vet` has cached, or only the old unpacked sources, and says what went. */
export function collectGarbage(
  environment: Environment,
  options: { readonly clean?: boolean; readonly maxPackageAgeDays: number },
): string {
  const cache = new Cache(environment);
  const directory = options.clean ? removeVetCache(cache) : undefined;
  if (directory !== undefined) return `Removed ${directory}.`;
  const count = removeUnpacked(cache, environment.now.getTime() - options.maxPackageAgeDays * DAY);
  return `Removed ${counted(count, "unpacked crate")}.`;
}
