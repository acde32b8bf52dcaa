import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { outputOf, type Shell } from '../../../adapters/git/plumbing/run.ts';
import { messageOf } from '../../../lib/errors.ts';
import { isWithin } from '../install/edit-file.ts';
import type { Outcome } from '../install/edit-outcome.ts';
import { template } from '../install/starter-files.ts';
import { runsSignalbox } from './settings.ts';

const ADD_THE_LINE = 'Add this line near its top: signalbox hook --pre-commit || exit 1';

export async function addGitHook(root: string, { env }: Shell): Promise<Outcome> {
  const found = await outputOf('git', ['rev-parse', '--git-path', 'hooks', '--git-common-dir'], {
    cwd: root,
    env,
  });
  const [hooks, common] = found?.split('\n').map((folder) => resolve(root, folder)) ?? [];
  if (!hooks || !common) {
    const message = 'This is not a git repository. Run git init, then this command again.';
    return { path: '.git/hooks/pre-commit', status: 'manual', message };
  }
  // Husky writes its own folder anew on each install, and runs the user's script from the one above.
  const isHusky = hooks.endsWith(join('.husky', '_'));
  const file = join(isHusky ? dirname(hooks) : hooks, 'pre-commit');
  const path = isWithin(root, file) ? relative(root, file).replaceAll(sep, '/') : file;
  const manual = (message: string): Outcome => ({ path, status: 'manual', message });
  try {
    if (existsSync(file)) {
      const script = readFileSync(file, 'utf8').replace(/^\s*#.*/gm, '');
      if (!runsSignalbox(script, 'hook')) return manual(`Another hook is there. ${ADD_THE_LINE}`);
      const canRun = isHusky || process.platform === 'win32' || statSync(file).mode & 0o100;
      return canRun ? { path, status: 'kept' } : manual('Git skips it until you make it executable.');
    }
    if (!isWithin(root, file) && !isWithin(common, file))
      return manual(`core.hooksPath leads outside the repository, so others may share it. ${ADD_THE_LINE}`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, await template('agents-pre-commit.sh'), { flag: 'wx', mode: 0o755 });
    return { path, status: 'created' };
  } catch (error) {
    return { path, status: 'failed', message: messageOf(error) };
  }
}
