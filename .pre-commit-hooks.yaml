- id: deny
  name: deny
  description: Check Rust dependencies against deny.toml
  language: node
  entry: deny
  args: [--all-features, check]
  pass_filenames: false
  files: |
    (?x)(^|/)(
      Cargo\.(toml|lock)
      | \.?deny(\.[\w-]+)?\.toml
      | \.cargo/(config|.+\.toml)
      | supply-chain/[^/]+
    )$
- id: deny-review
  name: deny review
  description: Look into the crates that the staged change brings in
  language: node
  entry: deny
  args: [check, review, --staged]
  pass_filenames: false
  files: (^|/)Cargo\.lock$
