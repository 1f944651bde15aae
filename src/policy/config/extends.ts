import type { KeyPlace } from "../../base/place.ts";
import { either, list, refine, type Shape, string } from "./shape.ts";
import { required, table } from "./table.ts";
import { sha256 } from "./values.ts";

/** A base is a policy that another one extends. */
export type Base =
  | { readonly kind: "path"; readonly path: string; readonly place: KeyPlace }
  | { readonly kind: "url"; readonly url: string; readonly sha256: string; readonly place: KeyPlace };

const path = refine(
  string,
  (text, place, problems): Base | undefined =>
    /^[a-z][a-z0-9+.-]+:\/\//i.test(text)
      ? problems.error(place, "a URL must be pinned by the checksum of its content", {
          code: "custom",
          remedy: `write { url = "${text}", sha256 = "..." }, with what sha256sum prints for the file`,
        })
      : { kind: "path", path: text, place },
  { title: "path" },
);

const pinnedUrl = refine(
  table({
    url: required(string, "An HTTP or HTTPS address. In a file that came from a URL it may be relative."),
    sha256: required(sha256, "The checksum of the content."),
  }),
  ({ url, sha256: checksum, place }): Base => ({ kind: "url", url, sha256: checksum, place }),
);

export const bases: Shape<readonly Base[]> = list(either((setting) => setting.kind === "table", pinnedUrl, path));
