/** Rust programmers type these names from memory, which makes them worth imitating. */
export const WELL_KNOWN_CRATES: readonly string[] = `
  actix actix-rt actix-web adler aes aes-gcm ahash aho-corasick alloy alloy-primitives anchor-lang ansi_term anstream
  anstyle anyhow approx arbitrary arc-swap argon2 arrayref arrayvec arrow askama assert_cmd async-channel async-std
  async-stream async-trait atty autocfg aws-config aws-lc-rs aws-sdk-s3 axum backtrace base64 bcrypt bech32 bevy
  bigdecimal bincode bindgen bip39 bit-set bit-vec bitcoin bitflags bitvec blake2 blake3 block-buffer borsh brotli bs58
  bstr bumpalo bytemuck byteorder bytes bzip2 camino cargo_metadata cbindgen cc cfg-if chacha20 chacha20poly1305 chrono
  chrono-tz ciborium clap clap_complete clap_derive cmake color-eyre colored config console convert_case cookie
  core-foundation cpufeatures crc32fast criterion crossbeam crossbeam-channel crossbeam-utils crossterm csv ctor ctrlc
  curl curve25519-dalek cxx darling dashmap data-encoding deadpool derive_builder derive_more dialoguer diesel digest
  dioxus directories dirs displaydoc dotenv dotenvy dunce dyn-clone ecdsa ed25519-dalek eframe egui either embedded-hal
  encoding_rs enum_dispatch env_logger errno ethereum-types ethers eyre fancy-regex fast_log fastrand fern filetime
  fixedbitset flate2 flume fnv form_urlencoded fs-err fs_extra futures futures-channel futures-core futures-lite
  futures-util fxhash generic-array getopts getrandom gimli git2 gix glam glob globset h2 half handlebars hashbrown
  heapless heck hex hex-literal hkdf hmac home hostname html5ever http http-body http-body-util httparse humantime hyper
  hyper-rustls hyper-tls hyper-util iced idna ignore image indexmap indicatif indoc insta inventory ipnet is-terminal
  itertools itoa jiff jni jobserver js-sys jsonwebtoken k256 keyring kube lazy_static leptos lettre libc libloading libm
  libp2p libsqlite3-sys libz-sys linked-hash-map lock_api log log4rs lru lz4 maplit matchit md-5 md5 memchr memmap2
  memoffset metrics miette mimalloc mime mime_guess minijinja miniz_oxide mio mockall moka mongodb mysql nalgebra nanoid
  napi native-tls ndarray nix nom notify num num-bigint num-complex num-derive num-integer num-traits num_cpus num_enum
  oauth2 object once_cell openssl openssl-probe openssl-sys opentelemetry ordered-float owo-colors p256 parking_lot
  parquet paste pbkdf2 pem percent-encoding pest petgraph phf pin-project pin-project-lite pin-utils pkg-config plotters
  polars portable-atomic postcard postgres predicates pretty_assertions pretty_env_logger prettyplease primitive-types
  proc-macro-crate proc-macro-error proc-macro2 prometheus proptest prost prost-build protobuf pulldown-cmark pyo3
  quick-xml quickcheck quinn quote r2d2 rand rand_chacha rand_core rand_distr ratatui rayon rdkafka redis regex
  regex-automata regex-syntax reqwest ring rmp-serde rocket rocksdb ron rpassword rsa rstest rusqlite rust-embed
  rust_decimal rustc-hash rustc_version rustix rustls rustls-pemfile rustversion rustyline ryu same-file schemars
  scopeguard scraper sea-orm secp256k1 secrecy security-framework semver sentry serde serde_bytes serde_cbor serde_derive
  serde_json serde_repr serde_urlencoded serde_with serde_yaml serenity serial_test sha1 sha2 sha3 shellexpand shlex
  signal-hook similar simple_logger simplelog siphasher slab sled slog slotmap smallvec smol smol_str snafu socket2
  solana-client solana-program solana-sdk spin spl-token sqlx static_assertions strsim structopt strum strum_macros subtle
  syn synstructure sysinfo tar tauri tempfile tera termcolor terminal_size textwrap thiserror thread_local threadpool
  time tiny-keccak tinyvec tokio tokio-macros tokio-postgres tokio-rustls tokio-stream tokio-tungstenite tokio-util toml
  toml_edit tonic tonic-build tower tower-http tower-service tracing tracing-appender tracing-core tracing-log
  tracing-subscriber tree-sitter trybuild tungstenite twox-hash typenum ulid unicase unicode-ident unicode-normalization
  unicode-segmentation unicode-width ureq url urlencoding uuid validator vcpkg vergen version_check walkdir warp
  wasm-bindgen wasm-bindgen-futures wasmtime web-sys web3 webpki-roots wgpu which whoami winapi windows windows-service
  windows-sys winit winnow winreg x25519-dalek xml-rs xxhash-rust xz2 yaml-rust yew zerocopy zeroize zip zstd
`
  .trim()
  .split(/\s+/);
