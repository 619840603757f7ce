import { languages, type Disposable, type TextDocument } from 'vscode';
import { registerTopLenses } from '../lenses';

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

export function registerWorkloadLenses(): Disposable {
  return registerTopLenses(CODE, { 'teapot.run': '▶ Run', 'teapot.debug': 'Debug' }, isWorkload);
}
