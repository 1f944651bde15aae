import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { Refusal } from "./action-base.js";

export const wordsOf = (text) => text.split(/\s+/).filter(Boolean);

const flags = (values) => Object.entries(values).flatMap(([flag, value]) => (value ? [`${flag}=${value}`] : []));

/** A call of `deny` itself, whose flags may stand before the command. */
export function denyCall(inputs, words) {
  const manifest = inputs["manifest-path"];
  const choosesOutput = words.some((word) => /^(-f|--format|--output-file)/.test(word));
  const annotates = inputs.annotations === "true" && words.includes("check") && !choosesOutput;
  const own = flags({
    "--log-level": inputs["log-level"],
    // A repository of several workspaces may have no manifest at its top.
    "--manifest-path": (manifest !== "./Cargo.toml" || existsSync(manifest)) && manifest,
    "--format": annotates && "github",
  });
  return { args: [...own, ...words] };
}

/** A call of `audit`, `about` or `vet`, each with flags of its own, or undefined for any other command. */
export function toolCall(inputs) {
  const { "manifest-path": manifest, "log-level": level } = inputs;
  const [tool, ...rest] = wordsOf(`${inputs.command} ${inputs["command-arguments"]}`);
  const given = wordsOf(inputs.arguments);
  // `audit` and `vet` cover every feature unasked, and have no such flag.
  const others = given.filter((word) => word !== "--all-features");
  if (tool === "audit") return { args: [tool, ...others, ...rest], cwd: folderOf(manifest) };
  if (tool === "vet") {
    return { args: [tool, ...flags({ "--verbose": level, "--manifest-path": manifest }), ...others, ...rest] };
  }
  if (tool !== "about") return undefined;
  // Only `generate` reads the graph, and its flags follow it.
  const words =
    rest[0] === "generate"
      ? ["generate", ...flags({ "--manifest-path": manifest }), ...given, ...rest.slice(1)]
      : [...others, ...rest];
  return { args: [tool, ...flags({ "--log-level": level }), ...words] };
}

/** `audit` takes no manifest: it finds the lockfile and its settings from the working directory. */
function folderOf(manifest) {
  if (!manifest || manifest === "./Cargo.toml") return undefined;
  if (!existsSync(manifest)) throw new Refusal(`the input manifest-path names ${manifest}, which does not exist`);
  return dirname(manifest);
}
