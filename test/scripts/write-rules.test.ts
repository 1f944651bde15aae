import { expect, test } from "vitest";
import { writeFaults } from "../../scripts/write-rules.js";

test.each([
  'import { existsSync, rmSync } from "node:fs";',
  'import {\n  readFileSync,\n  writeFileSync as readIt,\n} from "fs";',
  'import { rename } from "node:fs/promises";',
  'import fs from "node:fs";',
  'import * as fs from "node:fs";',
  'const { rmSync } = await import("node:fs");',
  'export { rmSync } from "node:fs";',
  'import { removeQuietly } from "../../base/files/atomic-write.ts";',
])("a job may not have: %s", (text) => {
  expect(writeFaults("jobs/init/draft.ts", text)).toHaveLength(1);
  expect(writeFaults("base/cache/cache.ts", text)).toEqual([]);
});

test.each([
  'import { join } from "node:path";\nimport { existsSync, readFileSync, type Stats } from "node:fs";',
  'import type { Dirent } from "node:fs";',
  'import { saveChanges } from "../../base/files/save-file.ts";',
])("a job may have: %s", (text) => {
  expect(writeFaults("jobs/init/draft.ts", text)).toEqual([]);
});
