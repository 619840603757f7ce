import { Tag, TAG_CHANGES } from '../../../compiler/ir/tags';

const TAG_CHANGE_HELP = Object.fromEntries(
  TAG_CHANGES.map(({ name, legalFrom, to }): [string, string] => {
    const from = legalFrom.length === 4 ? 'any' : legalFrom.map((it) => Tag[it]).join(' or ');
    return [
      name,
      to === undefined ? 'Leaves the tag as it is.' : `Changes the tag from ${from} to ${Tag[to]}.`,
    ];
  }),
);

/** By topic, a sentence in Markdown on each built-in name. Hovers show these, and docs/built-ins.md is made from them. */
export const BUILTIN_TOPICS: Record<string, Record<string, string>> = {
  'The event in hand': {
    src: 'The sender of the message in hand. For a fault or an operation, the block’s home.',
    home: 'The controller that is this block’s home.',
    MessageTag: 'The event in hand, also after a `Resume`.',
    Enqueue: 'Defers the event in hand. It is offered again after the next change of state.',
    StallQueue:
      'Ends the handler, and leaves the message at the head of its queue, where it blocks those behind it.',
    Inherited: 'Runs the handler that this one has taken the place of, and then goes on.',
    RD_FAULT: 'A read finds the tag Invalid or Busy.',
    WR_FAULT: 'A write finds the tag Invalid or Busy.',
    WR_RO_FAULT: 'A write finds the tag ReadOnly.',
    EVICT: 'The cache wants the frame. Only a state that names it is asked.',
  },
  Sending: {
    Send: 'Sends a message without the block’s bytes.',
    SendData: 'Sends a message with the block’s bytes.',
    Forward: 'Sends a message with the bytes of the message in hand, and leaves this copy alone.',
    SendBlock:
      'Sends the block’s bytes and changes its tag, with no gap for the processor between the two.',
    SendBulk:
      'As `SendData`, but in one transfer with the other blocks that this node is sending there.',
    SetTimer: 'Sends this controller a message, which arrives after so many cycles.',
  },
  States: {
    Suspend: 'Ends the handler in a state, and keeps the rest of it in a continuation.',
    Resume: 'Runs the rest of a suspended handler, once. It does not come back.',
  },
  Tags: {
    RecvData: 'Installs the bytes of the message in hand, and changes the tag.',
    AccessChange: 'Changes the block’s tag.',
    AccessTag: 'The block’s tag at this controller.',
    TagAt: 'In an invariant or in `WarmHome`, the block’s tag at any cache.',
    Tag_Invalid: 'Reads and writes fault.',
    Tag_Busy: 'Reads and writes fault, and the block keeps its frame.',
    Tag_ReadOnly: 'Reads hit, and writes fault.',
    Tag_Writable: 'Reads and writes hit.',
  },
  'Tag changes': TAG_CHANGE_HELP,
  'The processor': {
    WakeUp: 'Performs the stalled access. If the tag still forbids it, it faults again.',
    CompleteWrite: 'Performs the stalled write whatever the tag.',
    AccessWord: 'Which word the stalled access or the operation is for, from 0.',
    AccessValue: 'The value that the stalled write stores.',
    WasUsed: 'Whether the processor has touched the block since this was last asked.',
    Stall: 'Has the processor wait for the operation in hand, until `WakeUp` or `Answer`.',
    Answer: 'Ends the stalled operation with a result.',
  },
  Words: {
    BlockWords: 'How many 32-bit words a block has. In the model checker, 1.',
    GetWord: 'A word of this controller’s copy.',
    SetWord: 'Changes a word of this controller’s copy, as moving data does.',
    CommitWord: 'Changes a word of this controller’s copy, as a new write that reads must now see.',
  },
  'Nodes and sets': {
    MyNode: 'This controller.',
    NoNode: 'No controller, which is what a `NODE` starts as.',
    NodeCount: 'How many nodes the machine has.',
    NodeNumber: 'A node as an integer, from 0.',
    NodeAt: 'The cache of the node with this number.',
    AllNodes: "The set of every processor's cache.",
    All: 'The set of every controller of a kind that can have this block.',
    Add: 'Puts a node in a set.',
    Remove: 'Takes a node out of a set.',
    Clear: 'Empties a set.',
    Count: 'How many nodes a set holds.',
    Contains: 'Whether a set holds a node.',
  },
  'Buses and grids': {
    Broadcast:
      'A bus transaction with an address only. The other caches’ handlers run before it returns.',
    BroadcastRead: 'A bus transaction that fetches the block, for `RecvData` to install.',
    BroadcastUpdate: 'A bus transaction that offers this copy’s bytes to the others.',
    SharedLine: 'Whether another cache asserted the line in the last transaction.',
    AssertShared: 'While snooping, asserts the shared line.',
    Supply: 'While snooping, answers a read in place of the memory.',
    WriteBack: 'Writes this copy to the memory.',
    WriteThrough: 'Has the memory take this copy’s bytes, as part of the last transaction.',
    MyRow: 'On a grid, the bus of this node’s row, to `Send` to.',
    MyColumn: 'On a grid, the bus of this node’s column, to `Send` to.',
    LookAgain: 'On a grid, asks to see this operation once more, after every other controller has.',
    IsSecondLook: 'Whether this is the look that `LookAgain` asked for.',
  },
  'Time, chance and prediction': {
    Spend: 'Keeps this controller busy for so many more cycles.',
    Trap: 'Takes the node’s processor for `cycles`, which delays what is sent next. The controller is held for `lockedCycles`.',
    Choose: 'A number below `count`: any in the model checker, and a random one in a run.',
    Predicted:
      'The sender, if the predictor expects this message next and has been right about it so many times running. Otherwise `NoNode`.',
    Speculate:
      'Counts a speculation, and has the predictor go on as if the message that it saves had come.',
    Wasted:
      'Counts this controller’s last speculation on the block as wasted, and takes the predictor’s confidence in it away.',
  },
  'Directories that evict': {
    HoldEntries: 'Says how many entries of its home’s directory cache the block now needs.',
    HoldWideEntry: 'Moves the block to one entry of its home’s second, wider directory cache.',
  },
  Reporting: {
    Error: 'Fails the run. `%d`, `%s` and `%x` show the values that follow.',
    Assert: 'Fails the run unless the condition holds.',
    Print: 'Adds a line to the run’s output.',
    Msg_To_Str: 'An event’s name, for `Print` or `Error`.',
  },
  Types: {
    INT: 'A 32-bit integer, which wraps.',
    BOOL: '`True` or `False`.',
    NODE: 'A controller, or `NoNode`.',
    NODESET: 'A set of controllers.',
    CONT: 'The rest of a suspended handler.',
    EVENT: 'A message or a fault.',
    TAG: 'What a processor may do with a copy.',
    TAG_CHANGE: 'An operation on a tag, such as `Blk_Invalidate`.',
  },
  'What a protocol declares of itself': {
    CONSISTENCY: 'A constant of this type says what a read may return.',
    Strict: 'A read returns the last value written.',
    Eventual: 'A read returns the last value written, once no message for the block is in flight.',
    Phased:
      'A read returns the last value written, unless another node wrote the word since the last barrier.',
    ORDERING: 'A constant of this type says what the protocol needs of the network.',
    AnyOrder: 'Messages may pass one another.',
    InOrder: 'Messages between two controllers must arrive in the order sent.',
    ATOMICITY: 'A constant of this type says whether the processor stops for a handler.',
    Atomic: 'A whole step happens at once.',
    Interleaved: 'The processor may read or write a block between a handler’s operations on it.',
    SHARING: 'A constant of this type says what the protocol needs of the programs that run on it.',
    AnySharing: 'Nodes may write different words of one block.',
    NoFalseSharing: 'The protocol is right only where each block is used as a single word.',
  },
  "The paper's form": {
    id: 'The block in hand. A call may leave it out.',
    info: 'The state of the block in hand. A call may leave it out.',
    ID: 'The block in hand.',
    INFO: 'This controller’s record of the block in hand.',
    SetState: 'Moves the block to a state, and has deferred events offered again.',
    HomeNode: 'The block’s home controller.',
    Blk_No_Tag_Change: 'The paper’s name for `Blk_No_Change`.',
  },
};

export const BUILTIN_HELP = new Map(
  Object.values(BUILTIN_TOPICS).flatMap((topic) => Object.entries(topic)),
);
