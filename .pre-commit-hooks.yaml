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
