/** Features answer in their richest form. This cuts an answer down to what the client has declared. */
import {
  CompletionItemKind,
  ErrorCodes,
  MarkupKind,
  ResponseError,
  SymbolKind,
  WorkspaceEdit,
  type ApplyWorkspaceEditParams,
  type ExecuteCommandParams,
  type Diagnostic,
  type SymbolInformation,
  type DocumentSymbol,
  type ClientCapabilities,
  type CodeAction,
  type Command,
  type CompletionItem,
  type Hover,
  type MarkupContent,
  type SignatureHelp,
} from 'vscode-languageserver';
import { plainText } from './markdown';

/** Its one argument is a `WorkspaceEdit`. */
const APPLY_EDIT = 'teapot.applyEdit';

function documentationFor(
  formats: MarkupKind[] = [],
  content?: string | MarkupContent,
): string | MarkupContent | undefined {
  if (typeof content !== 'object') return content;
  if (content.value === '') return undefined;
  return formats.includes(MarkupKind.Markdown) ? content : plainText(content.value);
}

export function hoverFor({ textDocument }: ClientCapabilities, hover?: Hover): Hover | undefined {
  const content = hover?.contents;
  const isRich = textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown);
  if (isRich || typeof content !== 'object' || !('kind' in content)) return hover;
  return { ...hover, contents: { kind: MarkupKind.PlainText, value: plainText(content.value) } };
}

export function completionsFor(
  { textDocument }: ClientCapabilities,
  items: CompletionItem[],
  indent: string,
): CompletionItem[] {
  const { snippetSupport, documentationFormat } = textDocument?.completion?.completionItem ?? {};
  const knowsAllKinds = textDocument?.completion?.completionItemKind?.valueSet !== undefined;
  return items.map(({ kind = CompletionItemKind.Text, ...rest }) => {
    const isKnown = knowsAllKinds || kind <= CompletionItemKind.Reference;
    const item = { ...rest, kind: isKnown ? kind : CompletionItemKind.Value };
    const { textEdit, insertTextFormat } = item;
    const documentation = documentationFor(documentationFormat, item.documentation);
    if (snippetSupport || insertTextFormat === undefined || textEdit === undefined)
      return { ...item, documentation };
    const newText = withoutTabStops(textEdit.newText)
      .replaceAll('\t', '  ')
      .replaceAll('\n', `\n${indent}`);
    return {
      ...item,
      documentation,
      insertTextFormat: undefined,
      textEdit: { ...textEdit, newText },
    };
  });
}

/** Each tab stop gives way to its placeholder, wherever in the snippet that is written. */
export function withoutTabStops(snippet: string): string {
  const tabStops = /\$(\d)|\$\{(\d):(.*?)\}/g;
  const placeholders = new Map(
    Array.from(snippet.matchAll(tabStops), ([, , number, text]) => [number, text]),
  );
  return snippet.replace(
    tabStops,
    (_, bare?: string, number?: string) => placeholders.get(bare ?? number ?? '') ?? '',
  );
}

export function signatureHelpFor(
  { textDocument }: ClientCapabilities,
  help?: SignatureHelp,
): SignatureHelp | undefined {
  const formats = textDocument?.signatureHelp?.signatureInformation?.documentationFormat;
  return (
    help && {
      ...help,
      signatures: help.signatures.map((it) => ({
        ...it,
        documentation: documentationFor(formats, it.documentation),
      })),
    }
  );
}

/** A client that takes no edits in its actions gets each as a command, if it lets a server apply edits. */
export function commandsFor({ textDocument, workspace }: ClientCapabilities): string[] {
  const takesEdits = textDocument?.codeAction?.codeActionLiteralSupport !== undefined;
  return !takesEdits && workspace?.applyEdit ? [APPLY_EDIT] : [];
}

/** Refuses any command but the one that this client was offered. */
export function editToApply(
  client: ClientCapabilities,
  { command, arguments: given = [] }: ExecuteCommandParams,
): ApplyWorkspaceEditParams {
  if (!commandsFor(client).includes(command))
    throw new ResponseError(
      ErrorCodes.InvalidParams,
      `This server offers no command '${command}'.`,
    );
  const edit: unknown = given.at(0);
  if (!WorkspaceEdit.is(edit))
    throw new ResponseError(ErrorCodes.InvalidParams, `'${command}' takes a workspace edit.`);
  return { edit };
}

export function actionsFor(
  client: ClientCapabilities,
  only: readonly string[] | undefined,
  all: CodeAction[],
): (CodeAction | Command)[] {
  const actions = all.filter(({ kind = '' }) => only?.some((it) => kind.startsWith(it)) ?? true);
  if (client.textDocument?.codeAction?.codeActionLiteralSupport) return actions;
  return actions.flatMap(
    ({ title, edit, command }): Command | Command[] =>
      command ?? commandsFor(client).map((name) => ({ title, command: name, arguments: [edit] })),
  );
}

export function diagnosticsFor(
  { textDocument }: ClientCapabilities,
  diagnostics: Diagnostic[],
): Diagnostic[] {
  const { relatedInformation, tagSupport, codeDescriptionSupport } =
    textDocument?.publishDiagnostics ?? {};
  return diagnostics.map((it) => ({
    ...it,
    relatedInformation: relatedInformation ? it.relatedInformation : undefined,
    tags: tagSupport && it.tags,
    codeDescription: codeDescriptionSupport ? it.codeDescription : undefined,
  }));
}

/** A client that lists no kinds knows only those of the protocol's first version. */
export function symbolsFor<Item extends DocumentSymbol | SymbolInformation>(
  known: { valueSet?: SymbolKind[] } | undefined,
  symbols: Item[],
): Item[] {
  if (known?.valueSet) return symbols;
  return symbols.map((it) => ({
    ...it,
    kind: it.kind <= SymbolKind.Array ? it.kind : SymbolKind.Constant,
    ...('children' in it && it.children && { children: symbolsFor(known, it.children) }),
  }));
}
