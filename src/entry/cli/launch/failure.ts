import { messageOf } from '../../../lib/errors.ts';
import type { AgentEvent, Report } from '../io/events.ts';

/** Ends the event stream properly when `work` throws. */
export async function reportingFailure<Result>(
  report: Report,
  about: Pick<AgentEvent, 'id' | 'name'>,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    report({ type: 'agent_completed', ...about, status: 'failed', message: messageOf(error) });
    throw error;
  }
}
