import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { bundle } from "../../scripts/bundle.js";
import { ROOT } from "../support/example.ts";
import { filesBelow } from "../support/machine.ts";
import { scratch } from "../support/scratch.ts";

const digestsIn = (folder: string) =>
  filesBelow(folder).map((path) => [
    relative(folder, path),
    createHash("sha256").update(readFileSync(path)).digest("hex"),
  ]);

test("a second build gives the same files, the compiled code included", async () => {
  const again = scratch();
  const { compiled } = await bundle(again, "src/cli/launch.ts");
  expect(filesBelow(compiled)).not.toEqual([]);
  expect(digestsIn(again)).toEqual(digestsIn(join(ROOT, "dist")));
});
