import { InputError } from '../../lib/errors.ts';

const HOST = String.raw`\w[\w.-]*(?::\d+)?`;
const PATH = String.raw`([\w-]+/(?!\.+(?:/|$))[\w.-]+?)(?:\.git)?(?:/issues)?/?`;
/** Without a scheme, `OWNER/NAME/issues` has to be tried before `HOST/OWNER/NAME`. */
const REPOSITORY = new RegExp(
  String.raw`^(?:https?://(?:[^@/]+@)?(${HOST})/|git@(\w[\w.-]*):|(${HOST})/)??${PATH}$`,
  'i',
);

/** `[HOST/]OWNER/NAME`, or the address that people copy from the browser or from git. */
export function splitRepository(text: string): { host: string | undefined; isSsh: boolean; repo: string } {
  const [, webHost, sshHost, host, repo] = REPOSITORY.exec(text.trim()) ?? [];
  if (!repo) throw new InputError('Write it as OWNER/NAME, or HOST/OWNER/NAME.');
  return { host: webHost ?? sshHost ?? host, isSsh: sshHost !== undefined, repo };
}

/** Checks the value of `--repo`, and drops a password from it. */
export function repositoryName(text: string): string {
  const { host, isSsh, repo } = splitRepository(text);
  if (!host) return repo;
  return isSsh ? `git@${host}:${repo}` : `https://${host}/${repo}`;
}

/** The `OWNER/NAME` in the value of `--repo`. */
export function repoIn(named: string | undefined): string | undefined {
  return named && splitRepository(named).repo;
}
