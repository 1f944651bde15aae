import { declareCodes } from "../../policy/diagnostics/code.ts";

const ACCEPT =
  "If it is harmless, add the version to `review.accept` with a reason, or audit it with `deny vet certify`.";

export const reviewCodes = declareCodes("review", {
  "dormant-crate": {
    severity: "error",
    levelKey: "review.dormant-crate",
    summary: "After a year of silence, a compatible release adds a dependency that was under 30 days old.",
    explanation:
      "This is what a stolen account looks like: the release itself changes little, and the new crate carries the " +
      `payload.\n\nRead the dependency before anything is built, and stay on the earlier version until then. ${ACCEPT}`,
  },
  "build-time-access": {
    severity: "error",
    levelKey: "review.build-time-access",
    summary: "New build-time code uses the network, starts a downloader or reads credentials.",
    explanation:
      "A build script or a procedural macro runs with your rights as soon as the project is built or opened in an " +
      "editor, and so do the libraries that they call. This code is raised if a compatible release gains such access, " +
      "or a crate under 30 days old brings it.\n\n`deny diff REVISION --crate NAME` shows the code without running " +
      `it. ${ACCEPT}`,
  },
  "run-time-access": {
    severity: "error",
    levelKey: "review.run-time-access",
    summary: "The library of a crate under 30 days old names a file of secrets and uses the network.",
    explanation:
      "Malicious crates have uploaded `.env` files, SSH keys and wallets as soon as they were called. An honest client " +
      `of a service may read its own key store too.\n\nFollow the quoted lines to see what is sent. ${ACCEPT}`,
  },
  "gained-executable": {
    severity: "error",
    levelKey: "review.gained-executable",
    summary: "A compatible release gains a native executable.",
    explanation:
      "The file is an ELF, PE or Mach-O program or library, whatever its name. Nobody can read it as they can read " +
      `source code.\n\nFind out how it was built and whether anything starts it. ${ACCEPT}`,
  },
  "similar-name": {
    severity: "error",
    levelKey: "review.similar-name",
    summary: "A crate under 30 days old arrives with a name close to one in the lockfile, or to a well-known crate's.",
    explanation:
      "Most malicious crates have copied a popular one under a name that is easily taken for it.\n\nCheck the " +
      `spelling in the manifest that asks for it. ${ACCEPT}`,
  },
  "changed-checksum": {
    severity: "error",
    levelKey: "review.changed-checksum",
    summary: "The same name and version has another checksum.",
    explanation:
      "A published version must never change, so either the registry or the lockfile was tampered with, or another " +
      "registry has other code under that name. A git tag that leads to another commit counts too.\n\n" +
      "Find out which. An entry in `review.accept` counts only if it has " +
      "the new `checksum`, and an audit does not count, since it may be of the earlier content.",
  },
  "moved-to-crates-io": {
    severity: "error",
    levelKey: "review.moved-to-crates-io",
    summary: "A crate moves from a private source to crates.io.",
    explanation:
      "Anyone may take the name of your internal crate on crates.io. A dependency that loses its `registry`, `git` " +
      "or `path` key then builds their code. The return from a git or path copy of a crate that crates.io has long " +
      `had is only a \`changed-source\`.\n\nCheck who owns the name on crates.io. ${ACCEPT}`,
  },
  "young-crate": {
    severity: "warning",
    levelKey: "review.young-crate",
    summary: "A crate arrives less than 30 days after its first release.",
    explanation:
      "Few people have read so young a crate, and little of what it does at run time is an error here. The plainest signs are quoted.\n\nFind out who " +
      `wrote it and why it is needed. ${ACCEPT}`,
  },
  "notable-build-code": {
    severity: "warning",
    levelKey: "review.notable-build-code",
    summary: "New build-time code deserves a look.",
    explanation:
      "Either an established crate or a new major version brings build-time code that uses the network, starts a " +
      "downloader or reads credentials; or that of a compatible release begins to start an unusual program, name an " +
      "address, look into the home directory, read the whole environment or decode data.\n\n" +
      `\`deny diff REVISION --crate NAME\` shows the code. ${ACCEPT}`,
  },
  "notable-binary": {
    severity: "warning",
    levelKey: "review.notable-binary",
    summary: "Native code arrives or changes.",
    explanation:
      "A new crate or a new major version brings an executable, a compatible release changes one that it had, or a " +
      `compatible release gains its first static library.\n\nFind out how the file was built. ${ACCEPT}`,
  },
  "changed-source": {
    severity: "warning",
    levelKey: "review.changed-source",
    summary: "A crate comes from another registry or repository than before.",
    explanation: `Other people may control its code there.\n\nCheck that the move is meant. ${ACCEPT}`,
  },
  "unknown-age": {
    severity: "error",
    couldNotCheck: true,
    levelKey: "review.unknown-age",
    summary: "The index does not say when a crate was published.",
    explanation:
      "Some registries and mirrors give no `pubtime`, and an offline run may have no entry at all. This is an error " +
      "if a young crate would be one here, and otherwise at most a warning.\n\nRun `deny fetch` with network access. " +
      'For a registry that has no times, accept the version or set `review.unknown-age = "warn"`.',
  },
  "unread-code": {
    severity: "error",
    couldNotCheck: true,
    summary: "Build-time code, or the version to compare it with, could not be read.",
    explanation:
      "A file is too large, is not valid Rust, or is missing, generated or named by a macro; or the earlier " +
      "version is neither on this machine nor to be had. It is a warning where no error could have come of it, and " +
      `for a file that only the build would find.\n\nRun it with network access, or read the code yourself. ${ACCEPT}`,
  },
  "unread-base": {
    severity: "error",
    couldNotCheck: true,
    summary: "The earlier revision has the project, but no lockfile that can be read.",
    explanation:
      "Every crate is then judged as a new one, and nothing can tell what an upgrade gains or where a crate came " +
      "from.\n\nCompare with another revision. For the change that first commits or repairs `Cargo.lock`, pass " +
      "`-W unread-base`.",
  },
  "self-accepted": {
    severity: "warning",
    levelKey: "review.self-accepted",
    summary: "The change that brings a crate in also edits `[review]` so that it passes.",
    explanation:
      "That is the usual way to accept a crate, and also how an author would hide one, so a reviewer should " +
      'agree.\n\nWith `review.self-accepted = "deny"` at the earlier revision, an acceptance must be merged first, in ' +
      "a change of its own.",
  },
  "unused-acceptance": {
    severity: "warning",
    levelKey: "review.unused-acceptance",
    summary: "An accepted version is not in the lockfile.",
    explanation: "If it came back, it would pass unnoticed.\n\nRemove the entry, or run `deny fix`.",
  },
});

export type ReviewCode = Parameters<typeof reviewCodes.raise>[0];
