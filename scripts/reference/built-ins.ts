import { designScope, typesFor } from '../../compiler/designs/intrinsics';
import { machineScope } from '../../compiler/semantics/builtins';
import type { Scope } from '../../compiler/semantics/scope';
import { SourceFile } from '../../compiler/source';
import { BUILTIN_TOPICS } from '../../server/language/protocols/builtin-help';
import { DESIGN_TOPICS } from '../../server/language/protocols/design-help';
import { signatureOfCall, spell } from '../../server/language/protocols/signatures';
import { code, fenced, page, table } from './markdown';

function topicsIn(scope: Scope, topics: Record<string, Record<string, string>>): string[] {
  const spelt = (name: string): string => {
    const signature = signatureOfCall(scope, { name, hasBraces: false, firstWords: [] });
    return code(signature ? spell(signature) : name);
  };
  return Object.entries(topics).flatMap(([title, help]) => [
    `### ${title}`,
    table(
      ['Name', 'Meaning'],
      Object.entries(help).map(([name, meaning]) => [spelt(name), meaning]),
    ),
  ]);
}

export function builtInsPage(): string {
  // The sizes bear on no signature.
  const shape = { blockWords: 1, packetWords: 4, processes: 1, memoryCycles: 0 };
  const nowhere = { file: new SourceFile('', ''), start: 0, end: 0 };
  return page('Built-ins', 'builtin-help.ts and design-help.ts', [
    'These are the names that the [language](language.md) provides. The editor shows the same text when you hover over one. This handler uses four of them, `SendData`, `src`, `AccessChange` and `Blk_Invalidate`:',
    fenced(
      '',
      'Message RECALL : SendData(src, GIVE_BACK); AccessChange(Blk_Invalidate); State := Absent;',
    ),
    "A call with no arguments needs no brackets. A send or a broadcast takes the message's payload after the arguments that are listed here. A name of your own hides a built-in one.",
    '## In a protocol',
    ...topicsIn(machineScope(shape.blockWords), BUILTIN_TOPICS),
    '## In a design',
    'A [design](designs.md) is the driver and the device of a network interface. It has `Error`, `Assert`, `Print`, `INT` and `BOOL` too.',
    ...topicsIn(designScope(shape, typesFor(shape), nowhere), DESIGN_TOPICS),
  ]);
}
