// Adds the command to what the module builder makes.
export default { entries: [{ input: "src/cli/index", name: "cli", declaration: false }] };
