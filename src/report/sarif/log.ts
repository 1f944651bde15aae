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
  /** These remarks are about the run, and open no alerts. */
  readonly notifications?: readonly string[];
  /** These say why a part of the run could not be completed. */
  readonly failures?: readonly string[];
  readonly properties?: object;
}

/** Makes a SARIF 2.1.0 log of one run. */
export function sarifLog(run: SarifRun): object {
  const { toolName, rules, columnKind, results, notifications = [], failures = [], properties } = run;
  const toolExecutionNotifications = [
    ...failures.map((text) => ({ level: "error", message: { text } })),
    ...notifications.map((text) => ({ level: "note", message: { text } })),
  ];
  const invocations =
    toolExecutionNotifications.length > 0
      ? [{ executionSuccessful: failures.length === 0, toolExecutionNotifications }]
      : undefined;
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
    runs: [{ tool: { driver }, columnKind, results: results.map(resultJson), invocations, properties }],
  };
}

/** Code scanning refuses a longer one. */
const LONGEST_DESCRIPTION = 1024;

function cut(text: string): string {
  if (text.length <= LONGEST_DESCRIPTION) return text;
  return `${text.slice(0, LONGEST_DESCRIPTION - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

function ruleJson({ id, summary, description, level, help, properties }: SarifRule): object {
  // Code scanning requires a help text, which can also hold the whole of a description that is cut.
  const text = description || summary;
  const isCut = text.length > LONGEST_DESCRIPTION;
  return {
    id,
    name: id,
    shortDescription: { text: cut(summary) },
    fullDescription: { text: cut(text) },
    defaultConfiguration: { level },
    help:
      help && (!isCut || help.text.includes(text))
        ? help
        : { text: help ? `${text}\n\n${help.text}` : text, markdown: help?.markdown },
    properties,
  };
}

function resultJson(result: SarifResult): object {
  const locations = result.locations.map(({ uri, region }) => ({
    physicalLocation: { artifactLocation: { uri }, region },
  }));
  return { ...result, locations };
}
