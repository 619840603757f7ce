import {
  CodeLens,
  languages,
  Range,
  type Disposable,
  type DocumentSelector,
  type TextDocument,
} from 'vscode';

/** Puts commands at the top of documents that the language server does not see, or cannot tell from others. */
export function registerTopLenses(
  selector: DocumentSelector,
  titlesByCommand: Record<string, string>,
  applies: (document: TextDocument) => boolean = () => true,
): Disposable {
  return languages.registerCodeLensProvider(selector, {
    provideCodeLenses: (document) =>
      Object.entries(applies(document) ? titlesByCommand : {}).map(
        ([command, title]) =>
          new CodeLens(new Range(0, 0, 0, 0), { command, title, arguments: [document.uri] }),
      ),
  });
}
