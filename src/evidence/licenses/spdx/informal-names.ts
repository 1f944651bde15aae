/** What old crates write in place of an id, in lower case. The set is cargo-deny's, so that verdicts agree. */
const INFORMAL_NAMES: Readonly<Record<string, readonly string[]>> = {
  "AGPL-3.0": ["agpl", "agplv3"],
  "Apache-2.0": ["apache", "apache2", "apache-2", "apache 2.0", "asl2.0"],
  "BSD-2-Clause": ["bsd", "bsd-2clause", "bsd 2-clause", "simplified bsd license"],
  "BSD-3-Clause": ["bsd3"],
  "CC0-1.0": ["cc0"],
  "GPL-1.0-only": ["gpl-1.0"],
  "GPL-2.0-only": ["gpl", "gpl2", "gplv2", "gpl v2", "gpl-2.0", "gnu gpl v2"],
  "GPL-3.0-only": ["gpl3", "gplv3", "gpl v3", "gpl-3.0", "gnu gpl v3"],
  "LGPL-2.0-only": ["lgpl"],
  MIT: ["mit"],
  "MPL-2.0": ["mpl", "mpl2"],
  Zlib: ["zlib"],
};

/** The longest informal name that starts at an offset. */
export function informalNameAt(text: string, offset: number): { id: string; length: number } | undefined {
  let found: { id: string; length: number } | undefined;
  for (const [id, names] of Object.entries(INFORMAL_NAMES)) {
    for (const name of names) {
      const fits = text.slice(offset, offset + name.length).toLowerCase() === name;
      if (fits && name.length > (found?.length ?? 0)) found = { id, length: name.length };
    }
  }
  return found;
}
