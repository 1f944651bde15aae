import { createRequire } from "node:module";

/** commander needs `child_process` only for subcommands that are programs. We have none, and loading it takes 5 ms. */
export function lazyChildProcess() {
  const eager = "require('node:child_process')";
  return {
    name: "lazy-child-process",
    transform: {
      filter: { id: /commander[\\/]lib[\\/]command\.js$/ },
      handler(code) {
        if (!code.includes(eager)) this.error("commander no longer loads child_process this way");
        return code.replace(eager, `{ get spawn() { return ${eager}.spawn; } }`);
      },
    },
  };
}

/** semver assembles ninety regular expressions when it loads, which takes 2 ms. This does that at build time. */
export function readySemverPatterns() {
  return {
    name: "ready-semver-patterns",
    load: {
      filter: { id: /semver[\\/]internal[\\/]re\.js$/ },
      handler(id) {
        const { safeRe, t } = createRequire(import.meta.url)(id);
        return `exports.t = ${JSON.stringify(t)}; exports.safeRe = [${safeRe.join()}];`;
      },
    },
  };
}
