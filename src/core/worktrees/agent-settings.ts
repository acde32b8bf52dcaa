import { faultIn, readGlob } from '../../lib/globs/globs.ts';
import { duration, listOf, text } from '../../lib/settings/kinds.ts';
import { notInherited, setting } from '../../lib/settings/setting.ts';

const MAX_TIMEOUT_MS = 300_000;

const glob = text()
  .refine(
    (written) => !faultIn(written.replaceAll('\\', '/')),
    'must be a path or a glob as a lock takes it, such as **/*.ts.',
  )
  .transform(readGlob);

export const AGENT_SETTINGS = notInherited({
  tools: setting('agents.tools', listOf(text(), 20), {
    default: undefined,
    description:
      'The coding tools that `init --agents` sets up, such as `[claude-code, codex]`. Without it, all are.',
  }),
  afterEdit: setting('agents.after_edit', text(), {
    default: undefined,
    description:
      "A command to run after each of an agent's edits, such as `npx tsc --noEmit`. Its errors go to the agent. Run `init --agents` after a change.",
  }),
  afterEditPaths: setting('agents.after_edit_paths', listOf(glob, 100), {
    default: [],
    description: 'Globs of the files whose edits start that command. With none, every edit does.',
  }),
  afterEditTimeoutMs: setting(
    'agents.after_edit_timeout',
    duration.refine((ms) => ms <= MAX_TIMEOUT_MS, 'must be at most 5m.'),
    { default: '30s', description: 'How long that command may run, up to `5m`.' },
  ),
});
