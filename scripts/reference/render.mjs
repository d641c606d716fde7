// Turns the source into the pages that pages.mjs lays out.
import { format, resolveConfig } from "prettier";
import { join } from "node:path";
import { PAGES } from "./pages.mjs";
import { readSource } from "./source.mjs";

const NOTICE = "<!-- Generated from the types and JSDoc in src/ by `npm run reference`. Edit those, not this file. -->";

const code = (text) => (text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``);

function table(head, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

function membersTable(source, { options, members, title, prefix = "", omit = [], beyond, types = {}, unset }) {
  const inherited = beyond ? source.membersOf(beyond) : [];
  const isInherited = (row) => inherited.some(({ name, comment }) => name === row.name && comment === row.comment);
  const rows = source.membersOf(options ?? members).filter((row) => !omit.includes(row.name) && !isInherited(row));
  const unexplained = rows.filter(({ comment }) => !comment).map(({ name }) => name);
  if (options && unexplained.length) console.warn(`${options} has no JSDoc for ${unexplained.join(", ")}.`);
  const text = options
    ? table(
        ["option", "type", "default", "meaning"],
        rows.map(({ name, type, isRequired, fallback, comment }) => [
          code(prefix + name),
          code(types[name] ?? type),
          fallback ?? unset ?? (isRequired ? "required" : "none"),
          comment,
        ]),
      )
    : table(
        ["member", "type", "meaning"],
        rows.map(({ name, type, comment }) => [code(name), code(type), comment]),
      );
  return title ? [title, text] : [text];
}

function exportSection(source, name) {
  const { comment, call, examples, values } = source.describe(name);
  const origin = source.autoImported.includes(name) ? "Auto-imported." : "Import it from `nuxt-shapestore/runtime`.";
  return [
    `## ${name}`,
    [call && `${code(call)}.`, comment, origin].filter(Boolean).join(" "),
    ...(values ? [`Its members are ${values.join(", ")}.`] : []),
    // These are fragments, so they are not marked as `ts`, which the manual keeps for what compiles as it stands.
    ...(examples.length ? [`<!-- prettier-ignore -->\n\`\`\`js\n${examples.join("\n")}\n\`\`\``] : []),
  ];
}

function renderPage(source, { title, parts }) {
  const blocks = parts.flatMap((part) => {
    if (typeof part === "string") return part;
    return part.name ? exportSection(source, part.name) : membersTable(source, part);
  });
  return [`# ${title}`, NOTICE, ...blocks].join("\n\n");
}

function renderIndex(source) {
  const namesOn = ({ parts }) => parts.flatMap(({ name }) => name ?? []);
  const missing = source.values.filter((name) => !PAGES.flatMap(namesOn).includes(name));
  if (missing.length) throw new Error(`Give ${missing.join(", ")} a place in scripts/reference/pages.mjs.`);

  const links = (page) => namesOn(page).map((name) => `[${code(name)}](${page.file}#${name.toLowerCase()})`);
  return [
    "# Exports",
    NOTICE,
    "Everything is exported from `nuxt-shapestore/runtime`, and most of it is auto-imported. So is what the app's `stores/` folder exports, in every layer. In `server/`, the same names are auto-imported, less the composables.",
    table(
      ["page", "exports"],
      PAGES.map((page) => [`[${page.title}](${page.file})`, links(page).join(", ")]),
    ),
    "## Types",
    "[Harlemify's names](harlemify.md#types) are among these. `ShapeInfer` is auto-imported.",
    table(
      ["type", "meaning"],
      source.types.map((name) => [code(name), source.describe(name).comment]),
    ),
  ].join("\n\n");
}

/** The generated pages, by their path from the root. */
export async function renderReference(root) {
  const source = readSource(root);
  const pages = [["exports.md", renderIndex(source)], ...PAGES.map((page) => [page.file, renderPage(source, page)])];
  const style = await resolveConfig(join(root, "README.md"));
  const formatted = pages.map(async ([file, text]) => [
    `docs/reference/${file}`,
    await format(text, { ...style, parser: "markdown" }),
  ]);
  return Object.fromEntries(await Promise.all(formatted));
}
