import { readFileSync } from "node:fs";
import { isolatedDeclarationSync } from "rolldown/experimental";

const PUBLIC_FILES = ["../src/api/types.ts", "../src/api/error.ts", "../src/api/index.ts"];

/** A bundler plugin that writes the library's types as one file. They refer to nothing inside the program. */
export function declarations() {
  return {
    name: "declarations",
    generateBundle() {
      const source = PUBLIC_FILES.map(declarationsOf).join("");
      this.emitFile({ type: "asset", fileName: "index.d.cts", source });
    },
  };
}

function declarationsOf(file) {
  const { code, errors } = isolatedDeclarationSync(file, readFileSync(new URL(file, import.meta.url), "utf8"));
  if (errors.length > 0) throw new Error(`${file}: ${errors[0].message}`);
  return code.replace(/^(?:import|export) .* from "\..*";\n/gm, "");
}
