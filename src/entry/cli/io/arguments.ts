import { InvalidArgumentError } from 'commander';
import { RULE_IDS, type RuleId } from '../../../core/check/catalog.ts';
import { DURATION_HINT, readDuration } from '../../../lib/text/duration.ts';

export function positiveNumber(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text.trim())) throw new InvalidArgumentError('Give a whole number, 1 or more.');
  return Number(text);
}

export function issueNumber(text: string): number {
  return positiveNumber(text.trim().replace(/^#/, ''));
}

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
  if (!repo) throw new InvalidArgumentError('Write it as OWNER/NAME, or HOST/OWNER/NAME.');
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

export function actionReference(text: string): string {
  if (!/^[\w-]+\/[\w./-]+@[\w./-]+$/.test(text)) {
    throw new InvalidArgumentError('Write it like OWNER/signalbox/action@v1.');
  }
  return text;
}

export function oneOf<Choice extends string>(choices: readonly Choice[]): (text: string) => Choice {
  return (text) => {
    const choice = choices.find((each) => each === text.trim().toLowerCase());
    if (!choice) throw new InvalidArgumentError(`Choose ${choices.join(', ')}.`);
    return choice;
  };
}

/** Takes `a,b` and a repeated option alike. */
export function ruleList(text: string, earlier: RuleId[] = []): RuleId[] {
  const rules = text.split(',').map((name) => oneOf(RULE_IDS)(name.replaceAll('_', '-')));
  return [...new Set([...earlier, ...rules])];
}

export function duration(text: string): number {
  const ms = readDuration(text);
  if (ms === undefined) throw new InvalidArgumentError(`For the lease, ${DURATION_HINT}.`);
  return ms;
}
