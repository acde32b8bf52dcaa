import { type Change, pathsOf } from '../../core/check/changes/change.ts';
import {
  claimedReverts,
  isBotsOwn,
  isSpecOnly,
  isWhole,
  type Kind,
  undoes,
} from '../../core/check/facts/kind.ts';
import { levelFinder } from '../../core/check/facts/least-level.ts';
import { isReformatted } from '../../core/check/facts/reformatting.ts';
import { isDependencyUpdate, isRelease, releaseFiles } from '../../core/check/facts/release.ts';
import { isOnlyRespelled, isRewording, mayBeRewording } from '../../core/check/facts/rewording.ts';
import { RULES } from '../../core/check/rules/index.ts';
import { filesAlike } from './compare-versions.ts';
import type { CheckInput, ReadFact } from './input.ts';
import { isPromotion } from './promotion.ts';

const MAX_RELEASE_FILES = 200;

export async function readKind(input: CheckInput, fact: ReadFact): Promise<Kind> {
  const { config, delta, spec, only } = input;
  const { exempt } = config.check;
  if (await isBotUpdate(input, fact)) return 'bot';
  // Naming a spec asks for the change to be held to it.
  if (!spec && exempt.includes('promotion') && (await isPromotion(input))) return 'promotion';
  if (!spec && exempt.includes('release') && (await isReleaseOnly(input, fact))) return 'release';
  if (exempt.includes('wording') && (await isWordingOnly(input, fact))) return 'wording';
  // Whatever closes an issue claims that its work is done.
  if ((await fact('closes')).length > 0) return 'work';
  if (await isRevert(input)) return 'revert';
  const isWork = spec || RULES.some(({ id, impliesWork }) => impliesWork && only?.includes(id));
  return !isWork && isSpecOnly(await fact('names'), delta) ? 'spec' : 'work';
}

async function forkPoint({ code, delta }: CheckInput): Promise<string> {
  return (await code.mergeBase(delta.base, delta.head)) ?? delta.base;
}

/** A spec is markdown too, but other work is judged by it. */
async function documentationFinder(
  { config }: CheckInput,
  fact: ReadFact,
): Promise<(path: string) => boolean> {
  const [levelOf, names] = [levelFinder(config.check), await fact('names')];
  return (path) => levelOf(path) === 1 && !names.issueOfSpec(path);
}

function needsHighestLevel({ config, delta }: CheckInput): boolean {
  const levelOf = levelFinder(config.check);
  return delta.changes.flatMap(pathsOf).some((path) => levelOf(path) === 3);
}

/** A bot opened it. What follows the commits that are certainly a bot's is judged by what it changes. */
async function isBotUpdate(input: CheckInput, fact: ReadFact): Promise<boolean> {
  const { code, config, proposal, delta } = input;
  if (!config.check.bots.includes(proposal.author?.toLowerCase() ?? '') || !isWhole(delta)) return false;
  const firstOther = delta.commits.findIndex((commit) => !isBotsOwn(config.check, commit));
  if (firstOther < 0) return true;
  const lastOwn = delta.commits[firstOther - 1]?.sha;
  const isByBot = ({ isMerge, author = '' }: (typeof delta.commits)[number]): boolean =>
    isMerge || config.check.bots.includes(author.toLowerCase());
  if (!config.check.exempt.includes('autofix') && !delta.commits.every(isByBot)) return false;

  const later = (lastOwn && (await code.diff(lastOwn, delta.head))) || undefined;
  // Merging the base brings in files that are not the pull request's.
  const own = new Set(delta.changes.flatMap(pathsOf));
  const isDocumentation = await documentationFinder(input, fact);
  const paths = (later ?? delta.changes)
    .filter((change) => own.has(change.path) && !isDependencyUpdate(change))
    .filter((change) => !pathsOf(change).every(isDocumentation))
    .map(({ path }) => path);
  if (paths.length === 0) return true;
  const since = (later && lastOwn) || (await forkPoint(input));
  return (await filesAlike(input, fact, { paths, since, isAlike: isReformatted })).length === paths.length;
}

async function isReleaseOnly(input: CheckInput, fact: ReadFact): Promise<boolean> {
  const { code, delta, remote } = input;
  const isDocumentation = await documentationFinder(input, fact);
  const paths = isWhole(delta) ? releaseFiles(delta.changes, isDocumentation) : [];
  if (paths.length === 0 || paths.length > MAX_RELEASE_FILES || needsHighestLevel(input)) return false;
  if (!isRelease(delta.changes, isDocumentation, await code.readFiles(paths, delta.head))) return false;
  // Release notes repeat the closing keywords of work that is done. An open issue is another matter.
  const issues = await fact('issues');
  if (issues.length === 0) return true;
  const backlog = await remote?.backlogWith(issues);
  return backlog !== undefined && issues.every((ref) => backlog.issue(ref)?.state !== 'open');
}

async function isWordingOnly(input: CheckInput, fact: ReadFact): Promise<boolean> {
  const { delta } = input;
  const isDocumentation = await documentationFinder(input, fact);
  const changes = delta.changes.filter((change: Change) => !pathsOf(change).every(isDocumentation));
  if (changes.length === 0 || !isWhole(delta) || !changes.every(mayBeRewording)) return false;
  // A typo can be all that an issue is about. A new comment cannot stand in for its work.
  if (needsHighestLevel(input) || (!changes.every(isOnlyRespelled) && (await fact('closes')).length > 0))
    return false;
  const paths = changes.map(({ path }) => path);
  const comparison = { paths, since: await forkPoint(input), isAlike: isRewording };
  return (await filesAlike(input, fact, comparison)).length === paths.length;
}

async function isRevert({ code, delta }: CheckInput): Promise<boolean> {
  const reverted = [];
  for (const sha of claimedReverts(delta)) {
    // Only a commit that the base has: anyone can push one of their own to "revert".
    const isMerged = (await code.mergeBase(sha, delta.base)) === sha;
    const parent = isMerged ? await code.parentOf(sha) : undefined;
    reverted.push(...((parent && (await code.diff(parent, sha))) || []));
  }
  return reverted.length > 0 && undoes(delta.changes, reverted);
}
