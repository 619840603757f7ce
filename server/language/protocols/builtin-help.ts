import { Tag, TAG_CHANGES } from '../../../compiler/ir/tags';

const TAG_CHANGE_HELP = Object.fromEntries(
  TAG_CHANGES.map(({ name, legalFrom, to }): [string, string] => {
    const from = legalFrom.length === 4 ? 'any value' : legalFrom.map((it) => Tag[it]).join(' or ');
    return [
      name,
      to === undefined ? 'Leaves the tag as it is.' : `Changes the tag from ${from} to ${Tag[to]}.`,
    ];
  }),
);

/** By topic, a sentence in Markdown on each built-in name. Hovers show these, and docs/built-ins.md is made from them. */
export const BUILTIN_TOPICS: Record<string, Record<string, string>> = {
  Events: {
    src: 'The sender of the message that is being handled. For a fault, an eviction or an operation, the block’s home.',
    home: 'The block’s home: the controller that keeps its memory.',
    MessageTag:
      'The event that is being handled. After a `Resume`, that is the event whose handler called `Resume`.',
    Enqueue:
      'Defers the event, with its payload and data. The event is offered again after the block’s next change of state.',
    StallQueue:
      'Ends the handler, and leaves the message at the head of its queue, where it blocks the messages behind it.',
    Inherited:
      'In a protocol that extends another, runs the handler that this handler replaces, and then continues.',
    RD_FAULT: 'The event of a read that finds the tag Invalid or Busy.',
    WR_FAULT: 'The event of a write that finds the tag Invalid or Busy.',
    WR_RO_FAULT: 'The event of a write that finds the tag ReadOnly.',
    EVICT:
      'The event that asks a block to give up its frame. It is raised only in a state that has a handler for it.',
  },
  Sending: {
    Send: 'Sends a message without the block’s data.',
    SendData: 'Sends a message with this controller’s copy of the block’s data.',
    Forward:
      'Sends a message with the data of the message that is being handled. This controller’s copy does not change.',
    SendBlock:
      'Sends the block’s data and changes its tag as one operation, so that the processor cannot access the block between the two.',
    SendBulk:
      'Like `SendData`, but the blocks that a node sends to one destination in one burst of its own events travel as a single transfer.',
    SetTimer:
      'Sends this controller a message that arrives `cycles` later. The timer counts as a message, and the model checker tries every order that a run could give.',
  },
  States: {
    Suspend:
      'Saves the rest of the handler in a continuation, and ends the handler in the given state.',
    Resume:
      'Runs the rest of a suspended handler, and does not return. A continuation can be resumed only once.',
  },
  Tags: {
    RecvData:
      'Copies the data of the message that is being handled into this controller’s copy, and changes the tag.',
    AccessChange: 'Changes the block’s tag.',
    AccessTag: 'The block’s tag at this controller.',
    TagAt: 'The block’s tag at another controller. Only an invariant or `WarmHome` may ask.',
    Tag_Invalid: 'Reads and writes fault.',
    Tag_Busy: 'Reads and writes fault, and the block keeps its frame.',
    Tag_ReadOnly: 'Reads hit, and writes fault.',
    Tag_Writable: 'Reads and writes hit.',
  },
  'Tag changes': TAG_CHANGE_HELP,
  'The processor': {
    WakeUp:
      'Performs the stalled access now, if there is one. If the tag still forbids the access, it faults again.',
    CompleteWrite:
      'Performs the stalled write even if the tag forbids it, as an update protocol must.',
    AccessWord:
      'The word of the block that the stalled access or the operation is for, counted from 0.',
    AccessValue: 'The value that the stalled write stores.',
    WasUsed: 'Whether the processor has accessed the block since the last call of `WasUsed`.',
    Stall:
      'Makes the processor wait for the operation that is being handled, until `WakeUp` or `Answer`.',
    Answer: 'Ends the stalled operation, and gives `value` to the processor as its result.',
  },
  Words: {
    BlockWords: 'How many 32-bit words a block has. In the model checker, 1 or 2.',
    GetWord: 'Reads a word of this controller’s copy. Words are counted from 0.',
    SetWord:
      'Changes a word of this controller’s copy. Use it to move a value that has already been written.',
    CommitWord: 'Like `SetWord`, but counts as a new write, which later reads must see.',
  },
  'Nodes and sets': {
    MyNode: 'The controller that is running this handler.',
    NoNode: 'No controller. A `NODE` variable starts with this value.',
    NodeCount: 'How many nodes the machine has.',
    NodeNumber: 'The number of a controller’s node, counted from 0.',
    NodeAt: 'The cache of the node with this number.',
    AllNodes: "The set of every processor's cache.",
    All: 'The set of all instances of a kind of controller that can have this block, as in `All(L1)`.',
    Add: 'Puts a node in a set.',
    Remove: 'Takes a node out of a set.',
    Clear: 'Empties a set.',
    Count: 'How many nodes a set holds.',
    Contains: 'Whether a set holds a node.',
  },
  'Buses and grids': {
    Broadcast:
      'Makes a bus transaction that carries only an address. The other caches’ handlers run before the call returns.',
    BroadcastRead:
      'Makes a bus transaction that fetches the block, from a cache that calls `Supply` or else from the memory. `RecvData` then installs the data.',
    BroadcastUpdate:
      'Makes a bus transaction that offers this copy’s data, which the other caches can take with `RecvData`. It is timed as one word.',
    SharedLine: 'Whether another cache called `AssertShared` in the last bus transaction.',
    AssertShared:
      'While snooping, asserts the bus’s shared line, which the requester reads with `SharedLine`.',
    Supply: 'While snooping, answers a read with this copy’s data, in place of the memory.',
    WriteBack:
      'Writes this copy to the memory. While snooping, the write is part of the snooped transaction. Otherwise it is a transaction of its own.',
    WriteThrough: 'Writes this copy to the memory, as part of the last bus transaction.',
    MyRow: 'On a grid, the bus of this node’s row. Use it as the destination of a send.',
    MyColumn: 'On a grid, the bus of this node’s column. Use it as the destination of a send.',
    LookAgain:
      'On a grid, runs this handler once more, after every other controller on the bus has handled the message.',
    IsSecondLook: 'Whether this is the second run of the handler, which `LookAgain` asked for.',
  },
  'Time, chance and prediction': {
    Spend:
      'Keeps this controller busy for `cycles` more cycles. It applies to a controller on a network, and not on a snooping bus.',
    Trap: 'Models a software trap, which takes the node’s processor for `cycles` and delays the messages that are sent next. The controller stays busy only for `lockedCycles`.',
    Choose:
      'A number from 0 to `count` − 1. A run picks the number at random, and the model checker tries each one.',
    Predicted:
      'The predicted sender, if the predictor expects this message next and has been right about it `confidence` times in a row. Otherwise `NoNode`.',
    Speculate:
      'Counts a speculation that makes `message` from `node` unnecessary. The predictor continues as if that message had arrived.',
    Wasted:
      'Counts this controller’s last speculation on the block as wasted, and resets the predictor’s confidence in that prediction.',
  },
  'Directories that evict': {
    HoldEntries:
      'Tells the machine how many entries the block now needs in its home’s directory cache.',
    HoldWideEntry: 'Moves the block to one entry of its home’s second, wider directory cache.',
  },
  Reporting: {
    Error:
      'Fails the run or the check, with a message. In the format, `%d` and `%s` show any value, and `%x` shows an integer in hexadecimal. Widths are ignored. Any further values follow, separated by spaces.',
    Assert:
      'Fails the run or the check unless the condition holds. The format is optional, and works as for `Error`.',
    Print: 'Adds a line to the run’s output. The format works as for `Error`.',
    Msg_To_Str: 'An event’s name, for `Print` or `Error`.',
  },
  Types: {
    INT: 'A 32-bit integer, which wraps.',
    BOOL: '`True` or `False`.',
    NODE: 'A controller, or `NoNode`.',
    NODESET: 'A set of controllers.',
    CONT: 'A continuation: the rest of a suspended handler, with its variables.',
    EVENT: 'An event, such as a message or a fault.',
    TAG: 'What a processor may do with its copy of a block, such as `Tag_ReadOnly`.',
    TAG_CHANGE: 'An operation on a tag, such as `Blk_Invalidate`.',
  },
  'What a protocol declares of itself': {
    CONSISTENCY: 'A constant of this type says what a read may return.',
    Strict: 'A read returns the last value written. This is the default.',
    Eventual: 'A read returns the last value written, once no message for the block is in flight.',
    Phased:
      'A read returns the last value written, unless another node has written the word since the last barrier, or several nodes wrote it between two barriers.',
    ORDERING: 'A constant of this type says which order of messages the protocol needs.',
    AnyOrder: 'Messages may pass one another. This is the default.',
    InOrder: 'Messages between two controllers must arrive in the order sent.',
    ATOMICITY: 'A constant of this type says whether the processor can run during a handler.',
    Atomic: 'A whole step happens at once. This is the default.',
    Interleaved:
      'In the model checker, the processor may read or write a block between a handler’s uses of the block’s data and tag.',
    SHARING: 'A constant of this type says what the protocol needs of the programs that run on it.',
    AnySharing: 'Nodes may write different words of one block. This is the default.',
    NoFalseSharing: 'The protocol is correct only if each block is used as a single word.',
  },
  "The paper's form": {
    id: 'The block that the handler works on. A call may leave this argument out.',
    info: 'This controller’s record of the block. A call may leave this argument out.',
    ID: 'The type of `id`.',
    INFO: 'The type of `info`.',
    SetState:
      'The paper’s form of `State :=`. Moves the block to a state, after which its deferred events are offered again.',
    HomeNode: 'The paper’s name for `home`.',
    Blk_No_Tag_Change: 'The paper’s name for `Blk_No_Change`.',
  },
};

export const BUILTIN_HELP = new Map(
  Object.values(BUILTIN_TOPICS).flatMap((topic) => Object.entries(topic)),
);
