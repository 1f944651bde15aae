import { resolve, type Verdict, withoutProvisionalEntries } from "../../../evidence/audits/resolver/resolve.ts";
import { type Suggestion, suggest } from "../../../evidence/audits/review/suggest.ts";
import type { Store } from "../../../evidence/audits/store/model.ts";
import { printSuggestions } from "../output/suggestions.ts";
import { printVerdict } from "../output/verdict.ts";
import type { Session } from "../session.ts";

export async function suggestReviews(session: Session): Promise<void> {
  const { console } = session;
  const store = withoutProvisionalEntries(await session.current(await session.open()), session.isLive);
  const verdict = resolve(session.nodes(store), store);
  const suggestions = verdict.conclusion === "unvetted" ? await suggestionsFor(session, verdict, store) : undefined;
  if (console.wantsJson || verdict.conclusion === "conflict") await printVerdict(console, verdict, suggestions);
  else if (suggestions) await printSuggestions(console, verdict, suggestions);
  else console.print("Nothing is left to review.");
}

export async function suggestionsFor(session: Session, verdict: Verdict, store: Store): Promise<Suggestion[]> {
  const { wantsJson, options } = session.console;
  const onlineHints = options.registrySuggestions && session.isLive ? "publishers-and-imports" : "publishers";
  return suggest(verdict, {
    ...(await session.remote()),
    nodes: session.nodes(store),
    store,
    sources: await session.sources(),
    hints: wantsJson || session.isOffline ? "none" : onlineHints,
  });
}
