import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { fullFormats } from "ajv-formats/dist/formats.js";

const schema = (name: string) =>
  JSON.parse(readFileSync(`node_modules/@cyclonedx/cyclonedx-library/res/schema/${name}.SNAPSHOT.schema.json`, "utf8"));

const ajv = addFormats(new Ajv({ strict: false }))
  .addFormat("iri-reference", fullFormats["uri-reference"])
  .addFormat("idn-email", fullFormats.email);
for (const name of ["spdx", "jsf-0.82", "cryptography-defs"])
  ajv.addSchema(schema(name), `http://cyclonedx.org/schema/${name}.SNAPSHOT.schema.json`);
const validators = { "1.6": ajv.compile(schema("bom-1.6")), "1.7": ajv.compile(schema("bom-1.7")) };

/** Gives what the official schema objects to in a document. */
export const faultsOf = (document: object, version = "1.6") =>
  validators[version](document) ? [] : validators[version].errors;
