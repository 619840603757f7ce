import {
  createConnection,
  ErrorCodes,
  Message,
  StreamMessageReader,
  StreamMessageWriter,
  type Connection,
  type ResponseMessage,
} from 'vscode-languageserver/node';

type Phase = 'waiting' | 'serving' | 'closed';

/** The specification's answers to a request at the wrong time, which the library leaves to us. */
function refusalOf(method: string, phase: Phase): ResponseMessage['error'] {
  if (phase === 'closed')
    return { code: ErrorCodes.InvalidRequest, message: 'The server has shut down.' };
  if (phase === 'waiting' && method !== 'initialize')
    return {
      code: ErrorCodes.ServerNotInitialized,
      message: 'The first request must be initialize.',
    };
  if (phase === 'serving' && method === 'initialize')
    return { code: ErrorCodes.InvalidRequest, message: 'The server is initialized already.' };
  return undefined;
}

/** A connection on standard input and output, which serves only between `initialize` and `shutdown`. */
export function connectToStdio(): Connection {
  const writer = new StreamMessageWriter(process.stdout);
  let phase: Phase = 'waiting';
  // An editor that has gone away cannot say `exit`.
  process.stdin.on('end', () => process.exit(phase === 'closed' ? 0 : 1));
  return createConnection(new StreamMessageReader(process.stdin), writer, {
    messageStrategy: {
      handleMessage(message, next) {
        if (Message.isNotification(message))
          return phase === 'serving' || message.method === 'exit' ? next(message) : undefined;
        if (!Message.isRequest(message)) return next(message);
        const error = refusalOf(message.method, phase);
        const response: ResponseMessage = { jsonrpc: '2.0', id: message.id, error };
        if (error) return writer.write(response);
        phase = message.method === 'shutdown' ? 'closed' : 'serving';
        return next(message);
      },
    },
  });
}
