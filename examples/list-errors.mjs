import { check } from "deny";

const { diagnostics, exitCode, graph } = await check({ offline: true, advisoryDatabases: ["advisory-db"] });

console.log(`checked ${graph.crates.length} crates`);
for (const { severity, code, crates } of diagnostics) {
  if (severity === "error") console.log(`${code}: ${crates.map(({ name }) => name).join(", ")}`);
}
process.exitCode = exitCode;
