/** These files and directories hold keys, tokens, passwords or wallets. */
const STORES = String.raw`
  \.ssh id_(?:rsa|dsa|ecdsa|ed25519) \.gnupg \.aws \.azure \.kube \.docker/config\.json \.config/(?:gh|gcloud|solana)
  [._]netrc \.npmrc \.pypirc \.pgpass \.git-credentials \.vault-token \.cargo/credentials credentials\.(?:toml|json)
  \.env(?:\.(?:local|production|prod|development|dev))? \.(?:bash|zsh)_history etc/shadow Library/Keychains
  login\.keychain(?:-db)? Login\sData logins\.json key4\.db cookies\.sqlite Local\sExtension\sSettings
  wallet\.(?:dat|json) [\w-]{0,40}\.keystore \.ethereum \.bitcoin \.electrum \.foundry/keystores \.sui sui_config \.aptos
  \.near-credentials solana/id\.json exodus\.wallet
`;
const STORE = new RegExp(`(?<=^|[/\\s"'=@<])(?:${STORES.trim().split(/\s+/).join("|")})(?=$|[/\\s"';|)])`, "g");
const SECRET_NAME =
  /(?:^|_)(?:TOKEN|SECRET|PASSWORD|PASSWD|PASSPHRASE|CREDENTIAL|MNEMONIC|SEED_PHRASE|(?:API|ACCESS|PRIVATE|SECRET|SIGNING|SSH|DEPLOY|WALLET)_?KEY(?:_ID)?)S?$/;
const SERVICES =
  /^(?:GITHUB|GH|GITLAB|CI_JOB|ACTIONS|CARGO_REGISTR(?:Y|IES)|CRATES_IO|NPM|PYPI|AWS|AZURE|GOOGLE|VAULT)_/;

/** Finds the stores that a path or a command line names. */
export function storesIn(text: string): string[] {
  return [...text.replaceAll("\\", "/").matchAll(STORE)].map(([store]) => store);
}

/** A path has no blanks but in the names of a few directories, which follow a separator. */
export function isPathLike(text: string): boolean {
  return !/^[^/\\]*\s/.test(text) || /^(?:Login Data$|Local Extension|Application Support|User Data)/.test(text);
}

export function isSecretVariable(name: string): boolean {
  return /^\w{1,100}$/.test(name) && SECRET_NAME.test(name);
}

/** Such a name means one thing wherever it stands, while `TOKEN` may be a parser's. */
export function isServiceSecret(name: string): boolean {
  return SERVICES.test(name) && isSecretVariable(name);
}

/** Finds the secret variables that a shell would expand. */
export function secretsExpandedIn(line: string): string[] {
  return [...line.matchAll(/(?:\$env:|\$\{{0,2}|%)(\w+)/g)].map(([, name = ""]) => name).filter(isSecretVariable);
}
