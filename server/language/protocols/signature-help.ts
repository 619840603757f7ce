import type { SignatureHelp } from 'vscode-languageserver';
import type { Compilation } from '../../../compiler/compile';
import { markdown } from '../markdown';
import { BUILTIN_HELP } from './builtin-help';
import { documentationOf } from './documentation';
import { scopeAt } from './names';
import { signatureOfCall, spell } from './signatures';
import { surroundingsAt } from './surroundings';

export function signatureHelpAt(
  compilation: Compilation,
  offset: number,
): SignatureHelp | undefined {
  const { level, calls } = surroundingsAt(compilation.tree.file, offset);
  if (level !== 'statements' && level !== 'string') return undefined;
  const scope = scopeAt(compilation, offset);
  for (const call of calls.toReversed()) {
    const signature = signatureOfCall(scope, call);
    if (signature === undefined) continue;
    const { name, args, symbol } = signature;
    const help = symbol ? documentationOf(compilation, symbol) : [BUILTIN_HELP.get(name) ?? ''];
    const last = args.at(-1)?.label.endsWith('…') ? args.length - 1 : Infinity;
    return {
      signatures: [
        {
          label: spell(signature),
          documentation: markdown(help),
          parameters: args.map(({ label }) => ({ label })),
        },
      ],
      activeSignature: 0,
      activeParameter: Math.min(call.firstWords.length - 1, last),
    };
  }
  return undefined;
}
