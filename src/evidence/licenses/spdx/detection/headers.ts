/** A header is a short notice that stands in for a license. It is cut from a text of the SPDX list that quotes it. */
interface Quotation {
  readonly ids: readonly string[];
  /** The header begins and ends with these words. */
  readonly from: string;
  readonly to: string;
  /** This license quotes the header, if the license itself does not. */
  readonly quotedIn?: string;
  readonly reword?: (quoted: string) => string;
}

const VERSION_CHOICE = /(?:either )?(version [\d.]+)(?: of the License)?, or \(at your option\) any later version/;
const LIMITATIONS = "limitations under the License";
const CONTENTS = "The contents of this file";

function withOneVersion(quoted: string): string {
  return quoted.replace(VERSION_CHOICE, "$1");
}

function withoutCopyright(quoted: string): string {
  return quoted.replace(/Copyright \(C\).*? author/, "");
}

function asServerSide(quoted: string): string {
  return quoted
    .replace(
      / as published by the Free Software Foundation.*?later version/,
      ", version 1, as published by MongoDB, Inc",
    )
    .replaceAll("GNU General", "Server Side");
}

/** The ids are those that cargo-deny gives each notice. */
const QUOTATIONS: readonly Quotation[] = [
  { ids: ["Apache-2.0", "SCEA"], from: "Licensed under the", to: LIMITATIONS },
  { ids: ["ECL-2.0"], from: "Educational Community License, Version 2.0 (the", to: LIMITATIONS },
  { ids: ["APSL-2.0"], from: "This file contains Original Code", to: LIMITATIONS },
  { ids: ["BitTorrent-1.0", "BitTorrent-1.1"], from: CONTENTS, to: LIMITATIONS },
  { ids: ["MPL-2.0"], from: "This Source Code Form is subject", to: "MPL/2.0/" },
  { ids: ["MPL-1.0", "Interbase-1.0", "SISSL", "SISSL-1.2"], from: CONTENTS, to: "Contributor(s)" },
  { ids: ["MPL-1.1", "CPAL-1.0", "CUA-OPL-1.0", "SPL-1.0"], from: CONTENTS, to: "under either the" },
  { ids: ["MulanPSL-1.0", "MulanPSL-2.0"], from: "[Software Name] is licensed", to: "for more details" },
  { ids: ["GPL-1.0+", "GPL-2.0+"], from: "one line to give", to: "USA", reword: withoutCopyright },
  { ids: ["GPL-3.0+"], from: "one line to give", to: "licenses/", reword: withoutCopyright },
  { ids: ["GPL-1.0-or-later", "GPL-2.0-or-later"], from: "This program is free", to: "USA", reword: withOneVersion },
  { ids: ["GPL-3.0-or-later"], from: "This program is free", to: "licenses/", reword: withOneVersion },
  { ids: ["LGPL-2.1-or-later"], from: "This library is free", to: "USA", reword: withOneVersion },
  // These two differ from the GPL's in a few words. cargo-deny lacks the first, and so takes it for the GPL's.
  { ids: ["AGPL-3.0-or-later"], from: "This program is free", to: "licenses/", reword: withOneVersion },
  { ids: ["SSPL-1.0"], from: "This program is free", to: "licenses/", quotedIn: "GPL-3.0-only", reword: asServerSide },
];

/** Returns the standard notices by license id. */
export function standardHeaders(texts: ReadonlyMap<string, string>): Map<string, string> {
  return new Map(
    QUOTATIONS.flatMap((quotation) => quotation.ids.map((id) => [id, cut(id, quotation, texts)] as const)),
  );
}

function cut(id: string, { from, to, quotedIn = id, reword }: Quotation, texts: ReadonlyMap<string, string>): string {
  const text = (texts.get(quotedIn) ?? "").replace(/\s+/g, " ");
  const start = text.lastIndexOf(from);
  const end = text.indexOf(to, start);
  if (start < 0 || end < 0) throw new RangeError(`the text of ${quotedIn} no longer quotes the notice of ${id}`);
  const quoted = text.slice(start, end + to.length);
  // On the first line, a mention of copyright would make the whole notice count as a copyright line.
  return `\n${reword ? reword(quoted) : quoted}`;
}
