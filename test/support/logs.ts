import { join } from 'node:path';
import { readLines, sampleOf } from '../../sim-core/host/node-csv';
import { NodeFiles } from '../../sim-core/host/node-files';
import { Gem5Log, isGem5Trace } from '../../sim-core/predictor/gem5-log';
import { predictorSchema } from '../../sim-core/predictor/keys';
import { LogPredictor } from '../../sim-core/predictor/log-predictor';
import { CsvLog } from '../../sim-core/predictor/message-log';
import { folderWith, LIBRARY } from './paths';

/** One round of gem5's ProtocolTrace: a sequencer's line, a load, a stalled retry and two messages. */
export const GEM5_ROUND = [
  '100 0 Seq Begin > [0x4ac4, line 0x4ac0] LD',
  '101 0 L1Cache Load I>IS_D [0x4ac0, line 0x4ac0]',
  '102 0 Directory GetS S_M>S_M [0x4ac0, line 0x4ac0] Protocol Stall',
  '103 0 Directory GetS I>S_M [0x4ac0, line 0x4ac0]',
  '104 0 L1CacheData_From_Owner_No_Acks IS_D>S [0x4ac0, line 0x4ac0]',
  '',
].join('\n');

/** Reads a gem5 log from the disk, as `teapot predict` does. `code` is the text of a predictor. */
export function gem5Log(content, code) {
  const folder = folderWith({ log: content, 'p.ts': code ?? '' });
  const files = new NodeFiles(LIBRARY);
  const settings = code === undefined ? {} : { kind: 'code', file: join(folder, 'p.ts') };
  const predictor = new LogPredictor('log', predictorSchema.parse(settings), files);
  const [source, log] = [files.open(join(folder, 'log')), new Gem5Log(predictor)];
  readLines(source, (text, line) => log.addLine(text, line));
  return {
    isRecognised: isGem5Trace(sampleOf(source)),
    ...log.account,
    ...predictor.panel.result(64),
  };
}

/** Takes the rows of a message log, and then gives its score. */
export function csvLog(settings = {}) {
  const predictor = new LogPredictor(
    'log.csv',
    predictorSchema.parse(settings),
    new NodeFiles(LIBRARY),
  );
  const log = new CsvLog('log.csv', predictor);
  return {
    addRow: (cells, line) => log.addRow(cells, line),
    result(blockBytes) {
      log.finish();
      return predictor.panel.result(blockBytes);
    },
  };
}
