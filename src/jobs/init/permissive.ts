import type { Term } from "../../evidence/licenses/spdx/expression.ts";

/** These licenses ask only that their notice be kept. Anything else is for the user to decide. */
const PERMISSIVE = new Set([
  "0BSD",
  "Apache-2.0",
  "BSD-1-Clause",
  "BSD-2-Clause",
  "BSD-2-Clause-Patent",
  "BSD-3-Clause",
  "BSD-3-Clause-Clear",
  "BSL-1.0",
  "BlueOak-1.0.0",
  "CC0-1.0",
  "CDLA-Permissive-1.0",
  "CDLA-Permissive-2.0",
  "ICU",
  "IJG",
  "ISC",
  "Libpng",
  "MIT",
  "MIT-0",
  "NCSA",
  "PSF-2.0",
  "PostgreSQL",
  "UPL-1.0",
  "Unicode-3.0",
  "Unicode-DFS-2015",
  "Unicode-DFS-2016",
  "Unlicense",
  "WTFPL",
  "X11",
  "Zlib",
  "bzip2-1.0.6",
  "curl",
  "libpng-2.0",
]);

/** An exception on the SPDX list only grants more; one of a crate's own may say anything. */
export function isPermissive({ id, exception }: Term): boolean {
  return PERMISSIVE.has(id) && !exception?.includes("AdditionRef-");
}
