import { randomUUID } from 'node:crypto';
import { ProgressLocation, window } from 'vscode';
import { ProgressType, type LanguageClient } from 'vscode-languageclient/node';
import type { Jobs } from '../server/requests';

export interface Waiting {
  title: string;
  location?: ProgressLocation;
  /** For a job whose progress is a count. By default it is a fraction. */
  describe?: (amount: number) => string;
}

/** Waits for one of the server's jobs, with its progress and a Cancel button. */
export function awaitJob<Method extends keyof Jobs>(
  client: LanguageClient,
  method: Method,
  params: Jobs[Method]['params'],
  { title, location = ProgressLocation.Notification, describe }: Waiting,
): Thenable<Jobs[Method]['result']> {
  return window.withProgress(
    { location, title: withoutLinks(title), cancellable: true },
    async (progress, cancellation) => {
      const progressToken = randomUUID();
      let shown = 0;
      const listener = client.onProgress(new ProgressType<number>(), progressToken, (amount) => {
        progress.report(
          describe
            ? { message: describe(amount) }
            : { increment: 100 * (amount - shown), message: `${Math.floor(100 * amount)}%` },
        );
        shown = amount;
      });
      try {
        return await client.sendRequest<Jobs[Method]['result']>(
          method,
          { ...params, progressToken },
          cancellation,
        );
      } finally {
        listener.dispose();
      }
    },
  );
}

/** A notification turns `[text](command:…)` into a link, and a summary may quote the user's text. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', '] (');
}
