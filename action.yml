name: deny
description: Check Rust dependencies for advisories, bans, licenses and sources
branding:
  icon: shield
  color: red

inputs:
  command:
    description: The command to run, such as check, check bans, audit, about generate or vet
    default: check
  arguments:
    description: Flags to put before the command, separated by blanks
    default: --all-features
  command-arguments:
    description: Arguments to put after the command, separated by blanks
    default: ""
  manifest-path:
    description: The Cargo.toml to check, from the top of the repository
    default: ./Cargo.toml
  log-level:
    description: One of off, error, warn, info, debug and trace
    default: warn
  annotations:
    description: Whether a check annotates the files and writes a job summary
    default: "true"
  pull-request:
    description: Whether to judge only what a pull request changes, with the review check, and to summarise that change
    default: "false"
  crates-io-index:
    description: The address of the sparse index of crates.io or of a mirror, for a runner without Cargo
    default: ""
  credentials:
    description: For private git dependencies over HTTPS, as in https://USER:TOKEN@github.com
    default: ""
  ssh-key:
    description: A private key for git dependencies over SSH
    default: ""
  ssh-known-hosts:
    description: The known_hosts lines for those servers
    default: ""
  use-git-cli:
    description: Whether to fetch with the git program
    default: "false"
  cache-build:
    description: Whether to keep the built command in the repository's cache, so that later jobs need not build it
    default: "true"
  rust-version:
    description: Ignored, since no Rust toolchain is needed
    default: ""

outputs:
  diff-file:
    description: The Markdown file that tells what the pull request does to the dependencies, to post as a comment
    value: ${{ steps.deny.outputs.diff-file }}

runs:
  using: composite
  steps:
    - name: Identify the build
      id: build
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/action-build.js" >> "$GITHUB_OUTPUT"
    - name: Restore the build
      id: restore
      if: inputs.cache-build == 'true' && steps.build.outputs.exists == 'false'
      uses: actions/cache/restore@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ steps.build.outputs.path }}
        key: ${{ steps.build.outputs.key }}
    - name: Build deny
      if: steps.build.outputs.exists == 'false' && steps.restore.outputs.cache-hit != 'true'
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/prepare.js"
    # This comes before the check, so that a job with findings saves its build too.
    - name: Save the build
      if: steps.restore.outcome == 'success' && steps.restore.outputs.cache-hit != 'true'
      uses: actions/cache/save@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ steps.build.outputs.path }}
        key: ${{ steps.build.outputs.key }}
    - name: Run deny
      id: deny
      shell: bash
      env:
        DENY_ACTION_INPUTS: ${{ toJSON(inputs) }}
      run: node "$GITHUB_ACTION_PATH/scripts/action.js"
