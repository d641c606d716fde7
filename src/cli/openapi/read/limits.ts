/** What a document may have at most. docs/reference/openapi.md states these. */
export const LIMITS = {
  /** In all of its files together. */
  bytes: 64_000_000,
  files: 5000,
  depth: 100,
  /** How many values YAML aliases may add to a file. */
  repeatedValues: 1_000_000,
  /** How many steps it may take to join `allOf` with unions. */
  steps: 200_000,
  /** Of the schemas as they are written out. An inner one counts again for each that is around it. */
  characters: 200_000_000,
  downloadSeconds: 30,
};
