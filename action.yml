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

runs:
  using: composite
  steps:
    - name: Build deny
      shell: bash
      working-directory: ${{ github.action_path }}
      run: test -d dist || { npm ci --include=dev --ignore-scripts && npm run build; }
    - name: Run deny
      shell: bash
      env:
        DENY_ACTION_INPUTS: ${{ toJSON(inputs) }}
      run: node "$GITHUB_ACTION_PATH/scripts/action.js"
