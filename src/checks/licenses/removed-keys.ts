import { removed } from "../../policy/config/retired.ts";
import type { Field } from "../../policy/config/table.ts";

const ONLY_ALLOWED = "every license that is not in `allow` is refused";

/** These keys limit each other, and their successors depend on the crates, so no edit can be given for one alone. */
function removedTogether(description: string, remedyFor: (value: unknown) => string): Field<undefined> {
  return removed(description, (value) => ({ remedy: remedyFor(value), edits: [] }));
}

/** Such a key let licenses in by the class, unless it had the value `strictest`. */
function blanketKey(description: string, strictest: string, example: string): Field<undefined> {
  return removedTogether(description, (value) =>
    value === strictest
      ? `delete this line: ${ONLY_ALLOWED}`
      : `delete this line and name each license that it let in, as in allow = [${example}]; \`deny fix\` does that for those in use`,
  );
}

export const removedKeys = {
  unlicensed: removedTogether("A crate without a license is always an error.", (value) =>
    value === "deny"
      ? "delete this line: it says what always holds"
      : "delete this line; for crates of your own with publish = false write private = { ignore = true }, and for " +
        'each other one clarify = [{ crate = "NAME", expression = "LICENSE", license-files = [] }]',
  ),
  allowOsiFsfFree: blanketKey("Approval by the OSI or FSF no longer allows a license.", "neither", '"MIT", "ISC"'),
  copyleft: blanketKey("Copyleft licenses are no longer treated apart.", "deny", '"MPL-2.0"'),
  default: blanketKey("A license that is not allowed is always an error.", "deny", '"MIT", "Apache-2.0"'),
  deny: removedTogether("Licenses are only allowed, never denied.", () => `delete this list: ${ONLY_ALLOWED}`),
};
