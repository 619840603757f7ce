import { type Command, Option } from 'commander';
import { generateC } from '../../compiler/backends/c/generate';
import { generateDot } from '../../compiler/backends/dot';
import { generateMurphi } from '../../compiler/backends/murphi/generate';
import { generateStateTable } from '../../compiler/backends/state-table';
import { isHierarchy } from '../../compiler/ir/kinds';
import type { Program } from '../../compiler/ir/program';
import { findAsymmetry } from '../../compiler/ir/symmetry';
import { locate } from '../../compiler/source';
import type { NodeDisk } from '../../sim-core/host/node-disk';
import { writeAtomically } from '../../sim-core/host/node-output';
import { guardOutputs } from '../../sim-core/host/node-output-guard';
import { InputError } from '../../sim-core/input-error';
import { WORD_BYTES } from '../../sim-core/model/addresses';
import { CORE_KEYS } from '../../sim-core/parts/core-keys';
import { modelFor } from '../../sim-core/verification/options';
import { Exit } from '../exit';
import { like } from '../flags';
import { withModelFlags } from '../model-flags';
import type { Context } from '../program';
import { print } from '../terminal';
import { type ModelFlags, programOf } from './protocol';

const EXPORT_FORMATS = ['murphi', 'c', 'dot', 'html'] as const;

interface ExportFlags extends ModelFlags {
  to: (typeof EXPORT_FORMATS)[number];
  output?: string;
  blockBytes: number;
  scalarsets?: boolean;
}

export function defineExport(command: Command, { files, finish }: Context): void {
  withModelFlags(command)
    .description('write a protocol in another form; the model flags are for Murphi')
    .argument('<protocol>', 'a .tea file, or a library name')
    .addOption(
      new Option('--to <form>', 'Murphi, C, a Graphviz diagram, or a table of states by events')
        .choices(EXPORT_FORMATS)
        .makeOptionMandatory(),
    )
    .option(
      '--block-bytes <n>',
      "for C: a block's size, which fixes BlockWords",
      ...like(CORE_KEYS.machine.blockBytes),
    )
    .option('-o, --output <file>', 'write this file, in place of standard output')
    .addOption(
      new Option(
        '--scalarsets',
        'for Murphi: make the nodes a scalarset, so that it can use symmetry',
      ).conflicts('symmetry'),
    )
    .option('--no-symmetry', 'has no effect: an export has symmetry only with --scalarsets')
    .action((reference: string, flags: ExportFlags) =>
      finish(exportCommand(files, reference, flags)),
    );
}

function exportCommand(files: NodeDisk, reference: string, flags: ExportFlags): Exit {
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
