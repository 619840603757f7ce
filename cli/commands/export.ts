import { generateC } from '../../compiler/backends/c/generate';
import { generateDot } from '../../compiler/backends/dot';
import { generateMurphi } from '../../compiler/backends/murphi/generate';
import { generateStateTable } from '../../compiler/backends/state-table';
import { isHierarchy } from '../../compiler/ir/kinds';
import type { Program } from '../../compiler/ir/program';
import { findAsymmetry } from '../../compiler/ir/symmetry';
import { locate } from '../../compiler/source';
import type { NodeFiles } from '../../sim-core/host/node-files';
import { writeAtomically } from '../../sim-core/host/node-output';
import { guardOutputs } from '../../sim-core/host/node-output-guard';
import { InputError } from '../../sim-core/input-error';
import { WORD_BYTES } from '../../sim-core/model/addresses';
import { modelFor } from '../../sim-core/verification/options';
import { Exit } from '../exit';
import { print } from '../terminal';
import { type ModelFlags, programOf } from './protocol';

export const EXPORT_FORMATS = ['murphi', 'c', 'dot', 'html'] as const;

export interface ExportFlags extends ModelFlags {
  to: (typeof EXPORT_FORMATS)[number];
  output?: string;
  blockBytes: number;
  scalarsets?: boolean;
}

export function exportCommand(files: NodeFiles, reference: string, flags: ExportFlags): Exit {
  const program = programOf(
    files,
    reference,
    flags,
    flags.to === 'c' ? flags.blockBytes / WORD_BYTES : flags.words,
  );
  if (program === undefined) return Exit.ProtocolAtFault;
  if (flags.to === 'murphi' && program.isInterleaved)
    throw new InputError(
      `${program.name}'s handlers are Interleaved, and a Murphi rule is atomic. Check it with: teapot verify ${reference}`,
    );
  const { livelock, scalarsets } = flags;
  if (scalarsets) requireSymmetry(program, flags.to);
  const text = {
    murphi: () => generateMurphi(program, { ...modelFor(program, flags), livelock, scalarsets }),
    c: () => generateC(program, files.readText(files.join(files.libraryRoot, 'c', 'tempest.h'))),
    dot: () => generateDot(program),
    html: () => generateStateTable(program),
  }[flags.to]();
  if (flags.output === undefined) print(text);
  else {
    guardOutputs([flags.output], files.inputs.keys());
    writeAtomically(flags.output, { overwrite: true }, (write) => write(text));
  }
  return Exit.Fine;
}

function requireSymmetry(program: Program, format: ExportFlags['to']): void {
  if (format !== 'murphi') throw new InputError('--scalarsets is for --to murphi.');
  const asymmetry = isHierarchy(program)
    ? { span: program.span, reason: 'one scalarset cannot hold several kinds of controller' }
    : findAsymmetry(program);
  if (asymmetry === undefined) return;
  const { file, line } = locate(asymmetry.span);
  throw new InputError(
    `${file}:${line}: ${program.name} cannot have scalarsets, because ${asymmetry.reason}. Leave --scalarsets out.`,
  );
}
