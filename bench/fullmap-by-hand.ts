import type { Executable } from '../compiler/backends/javascript/generate';
import type { RunHandler, Runtime } from '../compiler/backends/javascript/runtime';
import { NO_NODE } from '../compiler/ir/types';

// These follow the order of declaration in library/protocols/fullmap.tea.
enum State {
  CacheInvalid,
  CacheShared,
  CacheDirty,
  CacheFetching,
  CacheUpgrading,
  CacheEvicting,
  DirClean,
  DirDirty,
  DirAwaitAcks,
  DirAwaitData,
}

enum Message {
  GetRoRequest = 4,
  GetRoResponse,
  GetRwRequest,
  GetRwResponse,
  UpgradeRequest,
  UpgradeResponse,
  InvalRoRequest,
  InvalRoResponse,
  InvalRwRequest,
  InvalRwResponse,
  DowngradeRequest,
  DowngradeResponse,
  PutRoRequest,
  PutRwRequest,
  PutResponse,
}

enum Change {
  None,
  ValidateRw,
  UpgradeRw,
  ValidateRo,
  DowngradeRo,
  Invalidate,
}

/** Where the protocol keeps a continuation, this keeps the requester, complemented for a reader. */
enum Field {
  State,
  Requester,
  Sharers,
  Owner,
  Pending,
}

enum Handler {
  InvalidRead,
  InvalidWrite,
  SharedWrite,
  SharedInval,
  SharedEvict,
  DirtyDowngrade,
  DirtyInval,
  DirtyEvict,
  FetchingRo,
  FetchingRw,
  FetchingDefer,
  UpgradingResponse,
  UpgradingInval,
  UpgradingDefer,
  EvictingResponse,
  EvictingInvalRo,
  EvictingInvalRw,
  EvictingDowngrade,
  EvictingDefer,
  CleanRead,
  CleanWrite,
  CleanPut,
  OwnedRead,
  OwnedWrite,
  OwnedPut,
  AcksResponse,
  AcksDefer,
  DataResponse,
  DataDefer,
}

/**
 * The baseline for the compiler: `fullmap` as a tuned state machine, on the same engine. It has
 * no continuations, no run-time checks, and one word of sharers, so it suits up to 31 nodes.
 */
export function fullmapByHand(compiled: Executable): Executable {
  return { ...compiled, instantiate };
}

function instantiate(runtime: Runtime): RunHandler {
  const { memory } = runtime;

  function enter(record: number, state: State): void {
    memory.words[record + Field.State] = state;
    runtime.stateChanged = true;
  }

  function tell(
    record: number,
    home: number,
    message: Message,
    withData: boolean,
    state: State,
  ): void {
    runtime.send(0, home, message, withData);
    enter(record, state);
  }

  function giveUp(
    record: number,
    home: number,
    message: Message,
    withData: boolean,
    state: State,
  ): void {
    runtime.changeAccess(0, Change.Invalidate);
    tell(record, home, message, withData, state);
  }

  function grantWritable(record: number, writer: number): void {
    const { words } = memory;
    const isSharer = (words[record + Field.Sharers] & (1 << writer)) !== 0;
    words[record + Field.Sharers] = 0;
    words[record + Field.Owner] = writer;
    tell(
      record,
      writer,
      isSharer ? Message.UpgradeResponse : Message.GetRwResponse,
      !isSharer,
      State.DirDirty,
    );
  }

  return (handler: Handler, record, sender) => {
    const { words } = memory;
    switch (handler) {
      case Handler.InvalidRead:
        return tell(record, sender, Message.GetRoRequest, false, State.CacheFetching);
      case Handler.InvalidWrite:
        return tell(record, sender, Message.GetRwRequest, false, State.CacheFetching);
      case Handler.SharedWrite:
        return tell(record, sender, Message.UpgradeRequest, false, State.CacheUpgrading);
      case Handler.SharedInval:
        return giveUp(record, sender, Message.InvalRoResponse, false, State.CacheInvalid);
      case Handler.SharedEvict:
        return giveUp(record, sender, Message.PutRoRequest, false, State.CacheEvicting);
      case Handler.DirtyDowngrade:
        runtime.changeAccess(0, Change.DowngradeRo);
        return tell(record, sender, Message.DowngradeResponse, true, State.CacheShared);
      case Handler.DirtyInval:
        return giveUp(record, sender, Message.InvalRwResponse, true, State.CacheInvalid);
      case Handler.DirtyEvict:
        return giveUp(record, sender, Message.PutRwRequest, true, State.CacheEvicting);
      case Handler.FetchingRo:
        runtime.receiveData(0, Change.ValidateRo);
        enter(record, State.CacheShared);
        return runtime.wakeUp(0);
      case Handler.FetchingRw:
        runtime.receiveData(0, Change.ValidateRw);
        enter(record, State.CacheDirty);
        return runtime.wakeUp(0);
      case Handler.UpgradingResponse:
        runtime.changeAccess(0, Change.UpgradeRw);
        enter(record, State.CacheDirty);
        return runtime.wakeUp(0);
      case Handler.UpgradingInval:
        return giveUp(record, sender, Message.InvalRoResponse, false, State.CacheFetching);
      case Handler.EvictingResponse:
        return enter(record, State.CacheInvalid);
      case Handler.EvictingInvalRo:
        return runtime.send(0, sender, Message.InvalRoResponse, false);
      case Handler.EvictingInvalRw:
        return runtime.send(0, sender, Message.InvalRwResponse, true);
      case Handler.EvictingDowngrade:
        return runtime.send(0, sender, Message.DowngradeResponse, true);
      case Handler.CleanRead:
        words[record + Field.Sharers] |= 1 << sender;
        return runtime.send(0, sender, Message.GetRoResponse, true);
      case Handler.CleanWrite: {
        let pending = 0;
        for (
          let rest = words[record + Field.Sharers] & ~(1 << sender);
          rest !== 0;
          rest &= rest - 1, pending++
        ) {
          runtime.send(0, 31 - Math.clz32(rest & -rest), Message.InvalRoRequest, false);
        }
        if (pending === 0) return grantWritable(record, sender);
        words[record + Field.Pending] = pending;
        words[record + Field.Requester] = sender;
        return enter(record, State.DirAwaitAcks);
      }
      case Handler.CleanPut:
        words[record + Field.Sharers] &= ~(1 << sender);
        return runtime.send(0, sender, Message.PutResponse, false);
      case Handler.OwnedRead:
        words[record + Field.Requester] = ~sender;
        return tell(
          record,
          words[record + Field.Owner],
          Message.DowngradeRequest,
          false,
          State.DirAwaitData,
        );
      case Handler.OwnedWrite:
        words[record + Field.Requester] = sender;
        return tell(
          record,
          words[record + Field.Owner],
          Message.InvalRwRequest,
          false,
          State.DirAwaitData,
        );
      case Handler.OwnedPut:
        runtime.send(0, sender, Message.PutResponse, false);
        if (sender !== words[record + Field.Owner]) return;
        runtime.receiveData(0, Change.None);
        words[record + Field.Owner] = NO_NODE;
        return enter(record, State.DirClean);
      case Handler.AcksResponse:
        if (--words[record + Field.Pending] === 0)
          grantWritable(record, words[record + Field.Requester]);
        return;
      case Handler.DataResponse: {
        const requester = words[record + Field.Requester];
        runtime.receiveData(0, Change.None);
        if (requester >= 0) return grantWritable(record, requester);
        words[record + Field.Sharers] = (1 << words[record + Field.Owner]) | (1 << ~requester);
        words[record + Field.Owner] = NO_NODE;
        return tell(record, ~requester, Message.GetRoResponse, true, State.DirClean);
      }
      default:
        return runtime.defer(0, runtime.event);
    }
  };
}
