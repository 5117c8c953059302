// Checks requests and responses against openapi.yaml. The description lets responses gain fields;
// here every object is closed, so that a field that it omits is an error.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { parse } from "yaml";

export const descriptionText = readFileSync("openapi.yaml", "utf8");
export const description = parse(descriptionText);

/** A value's schema is closed as a whole, since the parts of an allOf each know only some fields. */
function tighten(node, isValue) {
  if (Array.isArray(node)) {
    return node.map((item) => tighten(item, isValue));
  }
  const schema = { ...node, ...(isValue && { unevaluatedProperties: false }) };
  if (schema.$ref) {
    schema.$ref = schema.$ref.replace("#/components/schemas/", "schemas#/$defs/");
  }
  for (const key of ["allOf", "oneOf", "anyOf", "items", "prefixItems"].filter((k) => node[k])) {
    schema[key] = tighten(node[key], !key.endsWith("Of"));
  }
  if (node.properties) {
    schema.properties = tightenEach(node.properties, true);
  }
  return schema;
}

const tightenEach = (schemas, isValue) =>
  Object.fromEntries(Object.entries(schemas).map(([name, node]) => [name, tighten(node, isValue)]));

const ajv = new Ajv({ strictTypes: false, allowUnionTypes: true, inlineRefs: false });
addFormats(ajv);
ajv.addSchema({ $id: "schemas", $defs: tightenEach(description.components.schemas, false) });

export function assertValid(schema, value) {
  const validate = ajv.compile(tighten(schema, true));
  if (!validate(value)) {
    const faults = validate.errors.map(
      (e) => `${e.instancePath} ${e.message} ${JSON.stringify(e.params)}`,
    );
    assert.fail(`${faults.join("\n")}\nin ${JSON.stringify(value).slice(0, 2000)}`);
  }
}

export const named = (name) => ({ $ref: `#/components/schemas/${name}` });

const follow = (node) =>
  node?.$ref
    ? node.$ref
        .split("/")
        .slice(1)
        .reduce((at, key) => at[key], description)
    : node;

/** Returns the body, parsed if it is JSON. */
export async function readDescribed(operation, response) {
  const { responses } = operation;
  const expected = follow(
    responses[response.status] ?? responses[`${Math.floor(response.status / 100)}XX`],
  );
  assert.ok(expected, `${operation.operationId} does not describe ${response.status}`);
  for (const [name, header] of Object.entries(expected.headers ?? {})) {
    assert.ok(!follow(header).required || response.headers.has(name), `${name} is missing`);
  }
  const text = await response.text();
  if (!expected.content) {
    assert.equal(text, "");
    return undefined;
  }
  const [type] = response.headers.get("Content-Type").split(";");
  assert.ok(expected.content[type], `${operation.operationId} does not describe ${type}`);
  const body = type.endsWith("json") ? JSON.parse(text) : text;
  assertValid(expected.content[type].schema, body);
  return body;
}
