name: Release

on:
  push:
    tags: ["v*"]

permissions: {}

concurrency:
  group: release-${{ github.ref }}

jobs:
  # Each file is built on its own platform, so that it is run before it is published and macOS can sign it.
  build:
    name: Build for ${{ matrix.platform }}
    permissions:
      contents: read
    strategy:
      matrix:
        include:
          - { platform: linux-x64, os: ubuntu-24.04 }
          - { platform: linux-arm64, os: ubuntu-24.04-arm }
          - { platform: darwin-arm64, os: macos-15 }
          - { platform: darwin-x64, os: macos-15-intel }
          - { platform: win-x64, os: windows-2025 }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      PLATFORM: ${{ matrix.platform }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: 24
          package-manager-cache: false
      - run: npm ci --ignore-scripts
      - run: npm run executable -- "$PLATFORM"
      - name: Check the version against the tag, and the example for its four errors
        working-directory: fixtures/example
        run: |
          deny="../../release/deny-$PLATFORM"
          test "$("$deny" --version)" = "deny ${GITHUB_REF_NAME#v}"
          "$deny" --frozen check --advisory-db advisory-db || status=$?
          test "${status:-0}" = 15
      - uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: ${{ matrix.platform }}
          path: release
          if-no-files-found: error

  publish:
    name: Draft the release
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write # to create the release
    steps:
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          path: built
      # The notices and licenses of every platform are checked against the one copy that is published.
      - name: Gather the files and their checksums
        run: |
          mkdir release
          for platform in built/*; do cp "$platform"/* release; done
          sort --unique built/*/SHA256SUMS | sort --key=2 > release/SHA256SUMS
          cd release && sha256sum --check --strict SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes release/*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
