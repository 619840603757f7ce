import { flag } from '../../schema/fields';
import { MESSAGE_UNIT_KEYS, messageUnitPart } from '../alewife';
import { definePart } from '../part';

/** A context id with this bit is a local process's, which is in no group. */
const LOCAL_PROCESS = 0x80;

export interface GroupCheckResults {
  messageUnit?: { groupMismatches: number };
}

const groupCheck = flag()
  .default(false)
  .describe(
    "Fugu's protection of messages: a poll hides a packet that is for another process, and the kernel buffers that packet.",
  );

/** Fugu's protection of messages. A poll finds another group's packet empty, and the kernel buffers that packet. */
export const groupCheckPart = definePart({
  keys: [{ machine: { messageUnit: { groupCheck } } }, MESSAGE_UNIT_KEYS],
  fields: {
    messageUnit: { parts: { groupMismatches: 'Messages for a group that was not running.' } },
  },
  idleBecause: ({ workload }) =>
    workload.sendsMessages ? undefined : 'the workload sends no messages',

  build(context, { machine }) {
    const unit = context.find(messageUnitPart);
    if (unit === undefined) return undefined;
    const counts = context.state.keep({ groupMismatches: 0 });
    if (machine.messageUnit?.groupCheck)
      unit.receiver.screen = {
        shows: ({ process }, { group }): boolean =>
          (process & LOCAL_PROCESS) === 0 && process === group,
        refused: (): void => void counts.groupMismatches++,
      };
    return { result: (): GroupCheckResults => ({ messageUnit: { ...counts } }) };
  },

  figures: ({ messageUnit }: GroupCheckResults) => [
    ['Group mismatches', messageUnit?.groupMismatches],
  ],
});
