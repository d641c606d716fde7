/** What a document may have at most. docs/openapi.md states these. */
export const LIMITS = {
  /** In all of its files together. */
  bytes: 64_000_000,
  files: 5000,
  depth: 100,
  /** How many values YAML aliases may add to a file. */
  repeatedValues: 1_000_000,
  /** How many steps it may take to join `allOf` with unions, and to print the schemas. */
  steps: 2_000_000,
  downloadSeconds: 30,
};
