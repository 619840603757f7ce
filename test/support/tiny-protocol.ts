import { accesses, simulate } from './simulate';

export const HEADER = '(id : ID; Var info : INFO; src : NODE)';

/**
 * A protocol around a fragment under test. `body` is a cache's read-fault handler. To suspend, it
 * can send PING and wait in `Waiting`, which resumes it when the directory answers.
 */
export function tinyProtocol({
  prelude = '',
  declarations = '',
  locals = '',
  body = '',
  states = '',
}) {
  return `${prelude}
Protocol P
Begin
  State Idle {} Initial Cache;
  State Waiting {C : CONT} Transient;
  State Fetching {} Transient;
  State Memory {} Initial Directory;
  Message PING, PONG, GET, DATA;
  ${declarations}
End;
State P.Idle {} Begin
  Message RD_FAULT ${HEADER}
  ${locals}
  Begin
    ${body}
    Send(HomeNode(id), GET, id);
    SetState(info, Fetching{});
  End;
End;
State P.Waiting {C : CONT} Begin
  Message PONG ${HEADER} Begin Resume(C); End;
End;
State P.Fetching {} Begin
  Message DATA ${HEADER} Begin RecvData(id, Blk_Validate_RO); SetState(info, Idle{}); WakeUp(id); End;
End;
State P.Memory {} Begin
  Message PING ${HEADER} Begin Send(src, PONG, id); End;
  Message GET ${HEADER} Begin SendData(src, DATA, id); End;
End;
${states}`;
}

export const PAUSE = 'Send(HomeNode(id), PING, id); Suspend(L, Waiting{L});';

/** Node 1 reads one block. */
export function runTiny(parts, scenario = {}, others = {}) {
  return simulate(
    {
      protocol: 'p.tea',
      timing: 'atomic',
      machine: { nodes: 4 },
      workload: accesses('1 r 0x2040'),
      ...scenario,
    },
    { 'p.tea': tinyProtocol(parts), ...others },
  );
}

/** What the fragment prints, and then how it fails, if it does. */
export function outputOf(parts, scenario, others) {
  const { output, failure } = runTiny(parts, scenario, others);
  const lines = output?.lines.map((it) => it.text) ?? [];
  return failure ? [...lines, `${failure.kind}: ${failure.description}`] : lines;
}
