import { CodeLens, languages, Range, type Disposable, type TextDocument } from 'vscode';

const CODE = ['typescript', 'javascript'].map((language) => ({ scheme: 'file', language }));
const WORKLOAD_NAME = /\.workload\.[cm]?[jt]s$/i;
const WORKLOAD_TYPE =
  /\bWorkload\b[^;]*\bfrom\s*['"](?:[./]+\/teapot(?:\.js)?|teapot-workbench)['"]/;

/** Code is a workload if its name says so, or if it exports a default and imports our type for one. */
export function isWorkload(document: TextDocument): boolean {
  if (languages.match(CODE, document) === 0) return false;
  if (WORKLOAD_NAME.test(document.fileName)) return true;
  const text = document.getText();
  return text.includes('export default') && WORKLOAD_TYPE.test(text);
}

/** The language server does not see TypeScript, so these lenses come from here. */
export function registerWorkloadLenses(): Disposable {
  const titles = { 'teapot.run': '▶ Run', 'teapot.debug': 'Debug' };
  return languages.registerCodeLensProvider(CODE, {
    provideCodeLenses: (document) =>
      Object.entries(isWorkload(document) ? titles : {}).map(
        ([command, title]) =>
          new CodeLens(new Range(0, 0, 0, 0), { command, title, arguments: [document.uri] }),
      ),
  });
}
