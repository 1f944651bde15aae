name: deny
description: Check Rust dependencies for advisories, bans, licenses and sources
branding:
  icon: shield
  color: red

inputs:
  command:
    description: The command to run, perhaps with the names of checks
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
    - name: Build deny
      shell: bash
      working-directory: ${{ github.action_path }}
      run: test -d dist || { npm ci --include=dev --ignore-scripts && npm run build; }
    - name: Run deny
      id: deny
      shell: bash
      env:
        DENY_ACTION_INPUTS: ${{ toJSON(inputs) }}
      run: node "$GITHUB_ACTION_PATH/scripts/action.js"
