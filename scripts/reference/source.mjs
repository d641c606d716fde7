// Reads exports, options and their JSDoc from the source, with the TypeScript compiler.
import { join } from "node:path";
import ts from "typescript";

/** An alias that is longer than this keeps its name in a table. */
const LONGEST_INLINE_TYPE = 90;
/** The sentence of a comment that gives the default, as in "Default: 30 s." */
const DEFAULT_SENTENCE = /\s*Default: (.*?)\.(?=\s|$)/;

const oneLine = (text) => text.replace(/\s+/g, " ").trim();

/** The compiler would end an example at `@click`, so this reads the comment's own text. */
function examplesOf(declaration) {
  const comment = ts.getJSDocCommentsAndTags(declaration).find(ts.isJSDoc)?.getText() ?? "";
  const text = comment.replace(/\s*\*\/$/, "").replace(/^ *\* ?/gm, "");
  return text
    .split(/\s@example\s/)
    .slice(1)
    .map((example) => example.trim());
}

export function readSource(root) {
  const folder = join(root, "test/types");
  const { config } = ts.readConfigFile(join(folder, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  const [entry, moduleOptions, imports] = ["runtime/index.ts", "module/options.ts", "module/imports.ts"].map((path) =>
    join(root, "src", path),
  );
  const program = ts.createProgram([join(folder, "env.d.ts"), entry, moduleOptions, imports], options);
  const checker = program.getTypeChecker();
  const ownFiles = program.getSourceFiles().filter(({ fileName }) => fileName.startsWith(join(root, "src")));

  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const exported = new Map(
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
      .map((symbol) => [symbol.name, resolved(symbol)]),
  );

  const commentOf = (symbol) => oneLine(ts.displayPartsToString(symbol.getDocumentationComment(checker)));
  const tagsOf = (symbol, name) =>
    symbol.getJsDocTags().flatMap((tag) => (tag.name === name ? ts.displayPartsToString(tag.text) : []));

  /** A type as it is written, with short aliases spelt out, and each type parameter as what it may be. */
  function typeText(node, seen = []) {
    if (ts.isTypeReferenceNode(node)) {
      if (node.typeName.getText() === "NoInfer") return typeText(node.typeArguments[0], seen);
      const meaning = meaningOf(node, seen);
      if (meaning) return meaning.includes(" | ") && ts.isArrayTypeNode(node.parent) ? `(${meaning})` : meaning;
    }
    // `{ pick(body): unknown }["pick"]` is a function whose parameter may be given a narrower type.
    if (ts.isIndexedAccessTypeNode(node) && ts.isTypeLiteralNode(node.objectType)) {
      return `(${memberType(node.objectType.members[0])})`;
    }
    const source = node.getSourceFile().text;
    let text = "";
    let position = node.getStart();
    node.forEachChild((child) => {
      text += source.slice(position, child.getStart()) + typeText(child, seen);
      position = child.end;
    });
    return (text + source.slice(position, node.end)).replace(/\/\*\*[^]*?\*\//g, "");
  }

  function meaningOf(reference, seen) {
    const symbol = resolved(checker.getSymbolAtLocation(reference.typeName));
    const declaration = symbol.declarations?.find((each) => !ts.isVariableDeclaration(each));
    if (!declaration || seen.includes(declaration) || !ownFiles.includes(declaration.getSourceFile())) return;
    if (ts.isTypeParameterDeclaration(declaration)) {
      const bound = declaration.constraint ?? declaration.default;
      // Inside another type, a name like `Row` says more than its bound does.
      const isWhole = ts.isPropertySignature(reference.parent);
      return bound && isWhole ? typeText(bound, [...seen, declaration]) : undefined;
    }
    if (!ts.isTypeAliasDeclaration(declaration) || declaration.typeParameters) return;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const text =
      type.isUnion() && type.types.every((member) => member.isStringLiteral())
        ? type.types.map(({ value }) => `"${value}"`).join(" | ")
        : oneLine(typeText(declaration.type, [...seen, declaration])).replace(/^\| /, "");
    if (text.length > LONGEST_INLINE_TYPE || ts.isIntersectionTypeNode(declaration.type)) return;
    return ts.isFunctionTypeNode(declaration.type) && ts.isUnionTypeNode(reference.parent) ? `(${text})` : text;
  }

  function memberType(declaration) {
    if (!declaration.parameters) {
      return declaration.type
        ? typeText(declaration.type)
        : checker.typeToString(checker.getTypeAtLocation(declaration));
    }
    const parameters = declaration.parameters.filter(({ name }) => name.getText() !== "this");
    return `(${parameters.map((each) => typeText(each)).join(", ")}) => ${typeText(declaration.type)}`;
  }

  function findType(name) {
    const found = ownFiles.flatMap(({ statements }) =>
      statements.filter((each) => !ts.isFunctionDeclaration(each) && each.name?.text === name),
    );
    const declaration = exported.get(name)?.declarations[0] ?? (found.length === 1 ? found[0] : undefined);
    if (!declaration) throw new Error(`The source has ${found.length} types named ${name}. See pages.mjs.`);
    return checker.getTypeAtLocation(declaration.name);
  }

  /** The members of an interface, or of one of its members, as in "StoresConfig.model". */
  function membersOf(path) {
    const [name, member] = path.split(".");
    const whole = findType(name);
    const type = member ? checker.getNonNullableType(checker.getTypeOfSymbol(whole.getProperty(member))) : whole;
    const own = checker
      .getPropertiesOfType(type)
      .filter(({ name, declarations }) => /^\w/.test(name) && ownFiles.includes(declarations?.[0].getSourceFile()));
    return own.map((symbol) => {
      // Of a method's overloads, the last is the most general.
      const declaration = symbol.declarations.at(-1);
      const comment = commentOf(symbol);
      const [tagged] = tagsOf(symbol, "default");
      return {
        name: symbol.name,
        type: oneLine(memberType(declaration)).replace(/^\| |(?<=[(<]) |[;,](?= [)}])| (?=[)>])/g, ""),
        isRequired: !(symbol.flags & ts.SymbolFlags.Optional),
        fallback: tagged?.replace(/^(true|false)$/, "`$1`") ?? DEFAULT_SENTENCE.exec(comment)?.[1],
        comment: comment.replace(DEFAULT_SENTENCE, "").trim(),
      };
    });
  }

  /** The arguments of a function as a caller writes them, like `store, key, options?`. */
  function argumentsOf(declaration) {
    const names = declaration.parameters.flatMap((parameter) => {
      const { name, type, dotDotDotToken, questionToken, initializer } = parameter;
      // A rest parameter like this one is a list of arguments, which are required for some stores alone.
      if (dotDotDotToken && ts.isConditionalTypeNode(type)) {
        const tuples = [type.trueType, type.falseType].map(({ elements }) => elements);
        return tuples[0].map((element, index) => {
          const isOptional = tuples.some((elements) => elements[index].questionToken);
          return element.name.text + (isOptional ? "?" : "");
        });
      }
      if (dotDotDotToken) return "options?";
      const text = ts.isIdentifier(name) ? name.text : "options";
      return text + (questionToken || initializer ? "?" : "");
    });
    return names.join(", ");
  }

  function describe(name) {
    const symbol = exported.get(name);
    if (!symbol) throw new Error(`The runtime exports no ${name}. See pages.mjs.`);
    const [declaration] = symbol.declarations;
    const literal = declaration.initializer?.expression;
    return {
      comment: commentOf(symbol),
      examples: symbol.declarations.flatMap(examplesOf),
      call: ts.isFunctionDeclaration(declaration) ? `${name}(${argumentsOf(declaration)})` : undefined,
      values: literal?.properties?.map((each) => `\`${each.name.text}\` (\`${each.initializer.getText()}\`)`),
    };
  }

  /** The names in the lists of `imports.ts`. */
  const autoImported = program
    .getSourceFile(imports)
    .statements.filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations[0].initializer.elements ?? [])
    .map(({ text }) => text);

  const names = [...exported.keys()].sort();
  const isValue = (name) => exported.get(name).flags & ts.SymbolFlags.Value;
  return {
    values: names.filter(isValue),
    types: names.filter((name) => !isValue(name)),
    autoImported,
    describe,
    membersOf,
  };
}
