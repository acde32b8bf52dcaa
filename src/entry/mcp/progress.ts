import type { RequestHandlerExtra } from '@modelcontextprotocol/sdk/shared/protocol.js';
import type { ServerNotification, ServerRequest } from '@modelcontextprotocol/sdk/types.js';
import { oneLine, shorten } from '../../lib/text/words.ts';

export type CallContext = RequestHandlerExtra<ServerRequest, ServerNotification>;

/** Well inside the minute after which clients give up on a silent call. */
const REPEAT_MS = 10_000;
const MAX_MESSAGE_LENGTH = 200;

/** Tells a client that asked for progress of each step, and repeats the last one while it lasts. */
export function reportProgress({ _meta, sendNotification }: CallContext): {
  step(text: string): void;
  stop(): void;
} {
  const progressToken = _meta?.progressToken;
  let progress = 0;
  let message = 'Working.';
  let isOn = progressToken !== undefined;
  const send = (): void => {
    if (!isOn || progressToken === undefined) return;
    const params = { progressToken, progress: ++progress, message };
    // A client that has gone needs no news.
    sendNotification({ method: 'notifications/progress', params }).catch(() => {});
  };
  const timer = setInterval(send, REPEAT_MS);
  return {
    step(text) {
      message = shorten(oneLine(text), MAX_MESSAGE_LENGTH) || message;
      send();
    },
    stop() {
      isOn = false;
      clearInterval(timer);
    },
  };
}
