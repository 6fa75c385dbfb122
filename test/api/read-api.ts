// The public API as sorted lines: one for each function, field, type, subcommand and flag. test/api/record.txt holds them.

import ts from "typescript";
import { createProgram } from "../../bindings/cli/program.ts";

const ENTRIES = ["index", "linalg", "io", "report", "parallel", "cluster", "datasets"];
const printer = ts.createPrinter({ removeComments: true });

const textOf = (node: ts.Node): string =>
  printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/\s+/g, " ")
    .replace(/^(export |declare )+|;$|\$\d+\b/g, "");

/** A union gives a line for each member, so that a new member is an addition and no change. */
function linesOfType(head: string, type: ts.TypeNode): string[] {
  return ts.isUnionTypeNode(type)
    ? type.types.map((member) => `${head} | ${textOf(member)}`)
    : [`${head} ${textOf(type)}`];
}

function linesOf(checker: ts.TypeChecker, name: string, declaration: ts.Declaration): string[] {
  if (ts.isTypeAliasDeclaration(declaration)) return linesOfType(`type ${name} =`, declaration.type);
  if (!ts.isInterfaceDeclaration(declaration) && !ts.isClassDeclaration(declaration)) return [textOf(declaration)];
  const type = checker.getTypeAtLocation(declaration);
  const fields = checker.getPropertiesOfType(type).flatMap((field) => {
    const head = `${name}.${field.name}${field.flags & ts.SymbolFlags.Optional ? "?" : ""}:`;
    return (field.declarations ?? []).flatMap((one) =>
      ts.isPropertySignature(one) && one.type ? linesOfType(head, one.type) : `${head} ${textOf(one)}`,
    );
  });
  return [`${ts.isClassDeclaration(declaration) ? "class" : "interface"} ${name}`, ...fields];
}

/** The doc comment of each option of a function. */
function optionComments(checker: ts.TypeChecker, declaration: ts.FunctionDeclaration): Record<string, string> {
  const parameter = declaration.parameters.find(({ name }) => name.getText() === "options");
  const fields = parameter ? checker.getTypeAtLocation(parameter).getNonNullableType().getProperties() : [];
  return Object.fromEntries(
    fields.map((field) => [field.name, ts.displayPartsToString(field.getDocumentationComment(checker))]),
  );
}

/** `withoutExample` names the exported functions whose comment has none. `comments` are by function and option. */
export function readApi(root: string) {
  const paths = ENTRIES.map((entry) => `${root}/dist/${entry}.d.mts`);
  const program = ts.createProgram(paths, {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    types: [],
    lib: ["lib.es2022.d.ts"],
  });
  const checker = program.getTypeChecker();
  const [lines, withoutExample]: string[][] = [[], []];
  const comments: Record<string, Record<string, string>> = {};
  for (const [k, path] of paths.entries()) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(path) as ts.SourceFile) as ts.Symbol;
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const declarations = symbol.declarations ?? [];
      lines.push(
        ...declarations.flatMap((one) => linesOf(checker, exported.name, one)).map((line) => `${ENTRIES[k]} ${line}`),
      );
      for (const one of declarations.filter(ts.isFunctionDeclaration))
        comments[exported.name] = optionComments(checker, one);
      const hasExample = declarations.some((one) =>
        ts.getJSDocTags(one).some(({ tagName }) => tagName.text === "example"),
      );
      if (symbol.flags & ts.SymbolFlags.Value && !hasExample) withoutExample.push(exported.name);
    }
  }
  for (const command of createProgram().commands) {
    const head = `command ${command.name()}`;
    lines.push(`${head} ${command.usage()}`);
    for (const { flags, mandatory, argChoices = [] } of command.options)
      lines.push(
        `${head} ${flags.replace(/([<[])[^.>\]]*/, "$1")}${mandatory ? " required" : ""}`,
        ...argChoices.map((choice) => `${head} ${flags.split(" ")[0]} ${choice}`),
      );
  }
  return { lines: [...new Set(lines)].sort(), withoutExample, comments };
}
