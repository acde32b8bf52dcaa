import type { Issue } from '../backlog/issue.ts';
import { withoutDecoration } from '../backlog/labels/taxonomy.ts';
import type { Claim } from '../claims/claim.ts';
import { MAX_ISSUE_NUMBER } from '../tracker/ref.ts';
import { type BranchName, formOf, isLikely } from './branch-name.ts';
import type { TrailConfig } from './settings.ts';
import { slugOf } from './slug.ts';

/** What people also put in front of a branch. Not any word: `release/2026-01` is no branch of issue 2026. */
const COMMON_TYPES = [
  'feat',
  'feature',
  'fix',
  'bug',
  'bugfix',
  'hotfix',
  'chore',
  'docs',
  'refactor',
  'perf',
  'test',
  'ci',
  'issue',
  'task',
];
/** `issue-12`, `gh-12` or `#12`, alone or after a prefix such as `fix/`. */
const EXPLICIT = /(?:^|\/)(?:(?:issues?|gh)[/_-]?#?|#)(?<number>\d{1,10})(?:[/_-](?<slug>.*))?$/i;
/** What GitHub's "Create a branch" gives, alone or after a prefix. */
const NUMBER_FIRST = /(?:^|\/)(?<number>\d{1,10})[-_](?<slug>[^/]+)$/;

/** Reads and writes the names of specs and branches. */
export class TrailNames {
  /** The fixed start of the spec pattern. */
  readonly specFolder: string;
  readonly #config: TrailConfig;
  readonly #spec: RegExp;
  readonly #branch: RegExp;

  constructor(config: TrailConfig) {
    this.#config = config;
    this.specFolder = /^[^{]*(?=\/)/.exec(config.specs)?.[0] ?? '';
    const types = [...config.types.keys(), ...COMMON_TYPES];
    this.#spec = compile(config.specs, '[a-z][a-z0-9]*');
    this.#branch = compile(config.branches, `(?:${types.join('|')})`);
  }

  specOf(issue: Issue): string {
    return this.#fill(this.#config.specs, issue);
  }

  branchOf(issue: Issue): string {
    return this.#fill(this.#config.branches, issue);
  }

  issueOfSpec(path: string): number | undefined {
    return numberIn(this.#spec.exec(path));
  }

  slugOfSpec(path: string): string | undefined {
    return this.#spec.exec(path)?.groups?.slug;
  }

  /** A number in a name is only a guess at an issue. `isTied` says whether it holds. */
  readBranch(name: string): BranchName | undefined {
    const usual = this.#branch.exec(name);
    const explicit = EXPLICIT.exec(name);
    const match = usual ?? explicit ?? NUMBER_FIRST.exec(name);
    const number = numberIn(match);
    if (!number) return undefined;
    const { number: digits = '', slug = '' } = match?.groups ?? {};
    // Under a pattern with no slug, this is the very name that Signalbox would give.
    const isWhole = usual !== null && !this.#config.branches.includes('{slug}');
    if (isWhole || numberIn(explicit) === number) return { name, number, slug, form: 'explicit' };
    return { name, number, slug, form: usual ? formOf(digits, slug) : 'incidental' };
  }

  /** With no issue at hand, for what only lists or offers branches. */
  likelyIssueOf(name: string | undefined, claims: readonly Claim[] = []): number | undefined {
    const branch = this.readBranch(name ?? '');
    const claim = claims.find(({ number }) => number === branch?.number);
    return branch && isLikely(branch, { claim }) ? branch.number : undefined;
  }

  /** Whether to offer a branch to someone who has named the issue. */
  isLikelyFor(name: string, { number, title }: Issue): boolean {
    const branch = this.readBranch(name);
    return branch?.number === number && isLikely(branch, { titles: [title] });
  }

  /** GitHub's issue type goes before labels, which may be spelled `type: bug` or `kind/bug`. */
  typeOf({ type, labels }: Issue): string {
    const word = (label: string): string =>
      withoutDecoration(label)
        .toLowerCase()
        .replace(/^(?:type|kind)[\s:/._-]+/, '');
    const types = [...this.#config.types];
    const meaning = (said: string[]): string | undefined =>
      types.find(([name, others]) =>
        [name, ...others].some((each) => said.map(word).includes(word(each))),
      )?.[0];
    return meaning(type ? [type] : []) ?? meaning(labels) ?? types[0]?.[0] ?? '';
  }

  #fill(pattern: string, issue: Issue): string {
    return pattern
      .replace('{type}', this.typeOf(issue))
      .replace('{number}', String(issue.number))
      .replace('{slug}', slugOf(issue.title));
  }
}

function compile(pattern: string, type: string): RegExp {
  const source = pattern
    .replaceAll('.', '\\.')
    .replace('{type}', type)
    .replace('{number}', '(?<number>\\d{1,10})')
    .replace(/([-_]?)\{slug\}/, (_, gap) => (gap ? '(?:[-_](?<slug>[^/]*))?' : '(?<slug>[^/]+)'));
  return new RegExp(`^${source}$`, 'i');
}

function numberIn(match: RegExpExecArray | null): number | undefined {
  const number = Number(match?.groups?.number);
  return number > 0 && number <= MAX_ISSUE_NUMBER ? number : undefined;
}
