// Writes the reference pages and the JSON Schema from the declarations: `npm run reference`.
import { writeFileSync } from "node:fs";
import { referenceFiles } from "./reference-files.ts";

for (const [path, text] of Object.entries(referenceFiles()))
  writeFileSync(new URL(`../${path}`, import.meta.url), text);
