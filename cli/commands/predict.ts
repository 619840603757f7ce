import { Readable } from 'node:stream';
import { CsvError, parse, type Info } from 'csv-parse';
import { InputError, type ByteSource, type Files } from '../../sim-core/host/files';
import { asciiBytes } from '../../sim-core/host/text';
import { LogPredictor } from '../../sim-core/predictor/message-log';
import { paragraphs } from '../../sim-core/reports/figures';
import {
  predictorDetails,
  predictorReport,
  rateTable,
} from '../../sim-core/reports/predictor-report';
import { RESULT_FORMAT } from '../../sim-core/results/result';
import { predictorSchema } from '../../sim-core/scenario/schema';
import { Exit } from '../exit';
import { printJson, printLines } from '../terminal';

export interface PredictFlags {
  depth: number;
  filter: number;
  perSender?: boolean;
  warmupMessages: number;
  blockBytes: number;
  json?: boolean;
}

const PIECE_BYTES = 1 << 16;

export async function predictCommand(
  files: Files,
  path: string,
  flags: PredictFlags,
): Promise<Exit> {
  const { depth, filter, perSender, warmupMessages } = flags;
  const log = new LogPredictor(
    path,
    predictorSchema.parse({ depth, filter, perSender, warmupMessages }),
  );
  await readRows(asciiBytes(files.open(path)), log);
  const predictor = log.result(flags.blockBytes);
  if (flags.json) printJson({ format: RESULT_FORMAT, predictor });
  else
    printLines(
      paragraphs([
        rateTable('Message', predictor.byType),
        predictorDetails(predictor),
        predictorReport(predictor),
      ]),
    );
  return Exit.Fine;
}

async function readRows(source: ByteSource, log: LogPredictor): Promise<void> {
  const parser = parse({
    delimiter: [',', ';', '\t'],
    record_delimiter: ['\r\n', '\n', '\r'],
    // One character to a byte, so that labels in any encoding stay distinct.
    encoding: 'latin1',
    info: true,
    relax_column_count: true,
    trim: true,
  });
  const pieces = Readable.from(piecesOf(source)).on('error', (error) => parser.destroy(error));
  try {
    for await (const row of pieces.pipe(parser) as AsyncIterable<{
      record: string[];
      info: Info;
    }>) {
      log.addRow(row.record, row.info.lines);
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`This is not CSV. ${error.message}.`, {
      file: source.path,
      line: parser.info.lines,
      column: 1,
    });
  }
}

function* piecesOf(source: ByteSource): Generator<Buffer> {
  for (let position = 0; position < source.size; position += PIECE_BYTES) {
    const piece = Buffer.alloc(PIECE_BYTES);
    yield piece.subarray(0, source.read(piece, position));
  }
}
