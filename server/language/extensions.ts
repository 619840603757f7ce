/** Typed ways to serve our additions to the protocol, which `../requests.ts` lists. */
import { ProgressType, type CancellationToken, type Connection } from 'vscode-languageserver';
import type { Jobs, Notifications, Requests } from '../requests';

export function onRequest<Method extends keyof Requests>(
  connection: Connection,
  method: Method,
  serve: (
    params: Requests[Method]['params'],
  ) => Requests[Method]['result'] | Promise<Requests[Method]['result']>,
): void {
  connection.onRequest<unknown, void>(method, serve);
}

export type JobServer<Method extends keyof Jobs> = (
  params: Jobs[Method]['params'],
  cancellation: CancellationToken,
  onProgress: (amount: number) => void,
) => Promise<Jobs[Method]['result']>;

export function onJob<Method extends keyof Jobs>(
  connection: Connection,
  method: Method,
  serve: JobServer<Method>,
): void {
  type Params = Jobs[Method]['params'] & { progressToken?: string };
  connection.onRequest<unknown, void>(method, (params: Params, cancellation: CancellationToken) =>
    serve(params, cancellation, (amount) => {
      if (params.progressToken !== undefined)
        void connection.sendProgress(new ProgressType<number>(), params.progressToken, amount);
    }),
  );
}

export function onNotification<Method extends keyof Notifications>(
  connection: Connection,
  method: Method,
  serve: (params: Notifications[Method]) => void,
): void {
  connection.onNotification(method, serve);
}

export function notify<Method extends keyof Notifications>(
  connection: Connection,
  method: Method,
  params: Notifications[Method],
): void {
  void connection.sendNotification(method, params);
}
