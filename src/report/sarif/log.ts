import { version } from "../../../package.json";

interface Message {
  readonly text: string;
  readonly markdown?: string | undefined;
}

export interface SarifRule {
  readonly id: string;
  readonly summary: string;
  readonly description: string | undefined;
  readonly level: string;
  readonly help: Message | undefined;
  readonly properties: object;
}

export interface SarifResult {
  readonly ruleId: string;
  readonly message: Message;
  readonly level: string;
  readonly locations: readonly { readonly uri: string; readonly region: object }[];
  readonly partialFingerprints: object;
  readonly baselineState?: "unchanged" | undefined;
  readonly properties?: object | undefined;
}

interface SarifRun {
  /** Code scanning files alerts under the tool's name, so another would leave that tool's alerts open for good. */
  readonly toolName: "cargo-deny" | "cargo-audit";
  readonly rules: readonly SarifRule[];
  /** Only a run whose regions have columns says how they are counted. */
  readonly columnKind?: "unicodeCodePoints";
  readonly results: readonly SarifResult[];
}

/** Makes a SARIF 2.1.0 log of one run. */
export function sarifLog({ toolName, rules, columnKind, results }: SarifRun): object {
  const driver = {
    name: toolName,
    fullName: `deny ${version}`,
    version,
    semanticVersion: version,
    rules: rules.map(ruleJson),
  };
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver }, columnKind, results: results.map(resultJson) }],
  };
}

function ruleJson({ id, summary, description, level, help, properties }: SarifRule): object {
  const fullDescription = description ? { text: description } : undefined;
  return {
    id,
    name: id,
    shortDescription: { text: summary },
    fullDescription,
    defaultConfiguration: { level },
    help,
    properties,
  };
}

function resultJson(result: SarifResult): object {
  const locations = result.locations.map(({ uri, region }) => ({
    physicalLocation: { artifactLocation: { uri }, region },
  }));
  return { ...result, locations };
}
