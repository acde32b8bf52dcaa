import type { Backlog } from '../../core/backlog/backlog.ts';
import { stateOf } from '../../core/backlog/blockers.ts';
import type { Delta, Files } from '../../core/check/changes/change.ts';
import type { Finding } from '../../core/check/changes/finding.ts';
import { checkEvidence, readEvidence } from '../../core/check/evidence/index.ts';
import { isSpecOnly, type Kind } from '../../core/check/kind.ts';
import { isSideCheck, leastLevel, levelFinder, pathsOf } from '../../core/check/least-level.ts';
import {
  checkMustHaves,
  filesNeeded,
  findWeakening,
  type IssueState,
  issuesNamed,
  readMustHaves,
} from '../../core/check/must-haves/index.ts';
import { checkConfiguration } from '../../core/check/rules/configuration.ts';
import { checkContracts } from '../../core/check/rules/contracts.ts';
import { checkDependencies, nearMiss, waitsOf } from '../../core/check/rules/dependencies.ts';
import { checkHygiene } from '../../core/check/rules/hygiene/index.ts';
import { suspectFiles } from '../../core/check/rules/hygiene/leftovers.ts';
import { checkLink } from '../../core/check/rules/link.ts';
import { checkOverlap, migrationFolders } from '../../core/check/rules/overlap.ts';
import {
  evidenceSummary,
  itemsSummary,
  NO_MUST_HAVES,
  NOT_NEEDED,
  TREE_TOO_LARGE,
} from '../../core/check/rules/wording.ts';
import type { RuleId } from '../../core/check/settings.ts';
import { type RuleReport, skipped } from '../../core/check/verdict.ts';
import type { HandoffSummary } from '../../core/handoff/handoffs.ts';
import { localRef, type Ref } from '../../core/tracker/ref.ts';
import type { TrailNames } from '../../core/trail/names.ts';
import { blockersNamedBy, statementsOf } from '../../core/trail/pull.ts';
import { readSpecRelationships } from '../../core/trail/spec.ts';
import { say } from '../../lib/markdown/build.ts';
import type { CodeSource } from '../ports/ports.ts';
import { readOrNote } from '../ports/unread.ts';
import { isConfigChange, problemsIn } from './config-files.ts';
import type { CheckInput } from './input.ts';
import { findWeakenedSpecs, type SpecDocuments } from './spec-documents.ts';

const ISSUE_STATE_LEFT = 'Left to the App: issue state (links, blockers, and must_haves that name issues).';
/** Each costs a request. */
const MAX_OTHER_PULLS = 30;
const TEMPLATES = ['.github/', '', 'docs/'].flatMap((folder) => [
  `${folder}pull_request_template.md`,
  `${folder}PULL_REQUEST_TEMPLATE.md`,
]);

/** Fetches what each rule needs, and hands it over. */
export class RuleRunner {
  readonly leftOut: string[] = [];
  readonly refs: Ref[] = [];
  readonly #case: CheckInput;
  readonly #names: TrailNames;
  readonly #issues: Ref[];
  readonly #ofBranch: Ref | undefined;
  readonly #specs: SpecDocuments;
  readonly #kind: Kind;

  constructor(
    subject: CheckInput,
    names: TrailNames,
    { issues, ofBranch }: { issues: Ref[]; ofBranch: Ref | undefined },
    specs: SpecDocuments,
    kind: Kind,
  ) {
    this.#case = subject;
    this.#names = names;
    this.#issues = issues;
    this.#ofBranch = ofBranch;
    this.#specs = specs;
    // Naming a spec or the evidence rule asks for it to be held to.
    this.#kind = kind === 'spec' && (subject.spec || subject.only?.includes('evidence')) ? 'work' : kind;
  }

  async run(id: RuleId): Promise<RuleReport> {
    const exemption = NOT_NEEDED[this.#kind];
    if (exemption.rules.includes(id)) return skipped(exemption.reason);
    switch (id) {
      case 'link':
        return this.#link();
      case 'dependencies':
        return this.#dependencies();
      case 'evidence':
        return this.#evidence();
      case 'must-haves':
        return this.#mustHaves();
      case 'hygiene':
        return this.#hygiene();
      case 'overlap':
        return this.#overlap();
      case 'contracts':
        return this.#case.remote ? checkContracts(await this.handoffs()) : skipped(say`Needs GitHub.`);
      case 'configuration':
        return checkConfigurationOf(this.#case.code, this.#case.delta);
    }
  }

  /** Of those of its issues whose work has read shared state. */
  async handoffs(): Promise<HandoffSummary[]> {
    const handoffs = (await this.#case.remote?.backlogWith([]))?.snapshot.handoffs;
    return this.#issues
      .flatMap((ref) => handoffs?.get(ref) ?? [])
      .filter(({ reliances }) => reliances.length > 0);
  }

  async #link(): Promise<RuleReport> {
    const { proposal, home, remote } = this.#case;
    if (!proposal.hasDescription) return skipped(say`There is no description yet.`);
    const closing = statementsOf(proposal, home);
    if (!remote) this.leftOut.push(ISSUE_STATE_LEFT);
    const snapshot = (await remote?.backlogWith(closing.closes))?.snapshot;
    const { branch } = proposal;
    return checkLink({
      closing,
      branch,
      ofBranch: this.#ofBranch,
      specs: this.#specs.changed,
      isSpecOnly: isSpecOnly(this.#names, this.#case.delta),
      names: this.#names,
      snapshot,
    });
  }

  async #dependencies(): Promise<RuleReport> {
    const { proposal, home, remote } = this.#case;
    const { closes, unclear } = statementsOf(proposal, home);
    const nearMisses = unclear.map(nearMiss);
    if (!remote) {
      this.leftOut.push(ISSUE_STATE_LEFT);
      return { ...skipped(say`Needs GitHub.`), findings: nearMisses };
    }
    const inSpecs = this.#specs.binding
      .flatMap(({ text }) => readSpecRelationships(text, home).declarations)
      .flatMap(({ type, to }) => (type === 'depends_on' ? to : []));
    this.refs.push(...inSpecs);
    const named = [...blockersNamedBy(proposal, home), ...inSpecs];
    const backlog = await remote.backlogWith([...named, ...this.#issues]);
    const pull = proposal.number ? localRef(proposal.number) : undefined;
    const { findings, summary } = checkDependencies(
      waitsOf(backlog, { pull, issues: this.#issues, named }, closes),
    );
    return { findings: [...findings, ...nearMisses], summary };
  }

  async #evidence(): Promise<RuleReport> {
    const { code, config, proposal, delta, baseTip, remote } = this.#case;
    const { check } = config;
    const evidence = readEvidence(proposal.body);
    const counted = (names: string[] | undefined): string[] =>
      names?.filter((name) => !isSideCheck(check, name)) ?? [];
    if (!remote?.ci) this.leftOut.push('Left to the App: CI results (whether they contradict the evidence).');
    else if (counted(remote.ci.pending).length > 0)
      this.leftOut.push('CI is still running. The check looks again when it ends.');

    const least = leastLevel(check, delta);
    const templates = evidence ? [...(await code.readFiles(TEMPLATES, baseTip)).values()] : [];
    const findings = checkEvidence({
      body: proposal.body,
      least,
      requiredCommands: {
        1: check.levels[1].commands,
        2: check.levels[2].commands,
        3: check.levels[3].commands,
      },
      templates: templates.flatMap((content) => (content.kind === 'text' ? content.text : [])),
      failedChecks: counted(remote?.ci?.failed),
      changedSinceStamp: await this.#changedSince(evidence?.stamp?.sha),
    });
    return { findings, summary: evidenceSummary(evidence, least.level) };
  }

  /** Only the change's own code counts, so merging the base or mending a README spoils no evidence. */
  async #changedSince(stamp: string | undefined): Promise<string[] | 'unknown-commit'> {
    const { code, config, delta } = this.#case;
    if (!stamp || delta.head.startsWith(stamp)) return [];
    const since = await code.changedPaths(stamp, delta.head);
    if (!since) return 'unknown-commit';
    const levelOf = levelFinder(config.check);
    // A file that it had at the stamp and has dropped since is its own too.
    const own = new Set([...delta.changes, ...((await code.diff(delta.base, stamp)) ?? [])].flatMap(pathsOf));
    return since.filter((path) => (own.size === 0 || own.has(path)) && levelOf(path) > 1);
  }

  async #mustHaves(): Promise<RuleReport> {
    const { code, home, proposal, delta, remote, spec } = this.#case;
    const { changed, binding, findings: unread } = this.#specs;
    const isSpec = (path: string): boolean =>
      path === spec?.path || this.#names.issueOfSpec(path) !== undefined;
    const weakened = proposal.isMerged
      ? []
      : await findWeakenedSpecs(code, delta, isSpec, [...binding, ...changed]);
    if (this.#kind === 'spec') {
      // A pull request of its own is the open way to change a spec.
      const findings = [
        ...changed.flatMap((each) => readMustHaves([each]).findings),
        ...weakened.map((each) => ({ ...each, isAdvice: true })),
      ];
      return { findings, summary: say`Only the form is checked: the work is still to come.` };
    }

    const mustHaves = readMustHaves([...binding, { path: undefined, text: proposal.body }]);
    const problems = [...unread, ...weakened, ...(await this.#weakenedInDescription())];
    if (!mustHaves.isDeclared) {
      const findings = [
        ...problems,
        ...mustHaves.findings,
        ...(spec ? [{ ...NO_MUST_HAVES, file: spec.path }] : []),
      ];
      return { ...skipped(say`No must_haves are declared.`), findings };
    }
    const { paths, isComplete } = await code.listFiles(delta.head);
    if (!isComplete) return { findings: [TREE_TOO_LARGE], summary: say`The files could not be listed.` };

    const named = issuesNamed(mustHaves, home);
    this.refs.push(...named);
    const pull = proposal.number ? [localRef(proposal.number)] : [];
    const closes = [...this.#issues, ...pull, ...this.#issuesOfSpecs()];
    const asked = [...named, ...closes];
    const backlog = await remote?.backlogWith(asked);
    const { items, findings } = checkMustHaves(mustHaves, {
      files: { paths, contents: await code.readFiles(filesNeeded(mustHaves, paths), delta.head) },
      home,
      closes,
      isMerged: proposal.isMerged ?? false,
      issueStates: backlog && new Map(asked.map((ref) => [ref, issueStateIn(backlog, ref)])),
    });
    if (items.some(({ status }) => status === 'left_to_app')) {
      this.leftOut.push(ISSUE_STATE_LEFT);
    }
    return { findings: [...problems, ...findings], items, summary: itemsSummary(items) };
  }

  async #weakenedInDescription(): Promise<Finding[]> {
    const { proposal, remote } = this.#case;
    const first = ((await remote?.formerBodies?.()) ?? []).findLast(
      (text) => readMustHaves([{ path: undefined, text }]).isDeclared,
    );
    if (first === undefined || proposal.isMerged) return [];
    return findWeakening({ path: undefined, text: first }, { path: undefined, text: proposal.body }).map(
      (each) => ({ ...each, isAdvice: true }),
    );
  }

  #issuesOfSpecs(): Ref[] {
    return this.#specs.binding.flatMap(({ path }) => this.#names.issueOfSpec(path) ?? []).map(localRef);
  }

  async #overlap(): Promise<RuleReport> {
    const { code, proposal, delta, baseTip, remote } = this.#case;
    const { changes } = delta;
    const folders = await Promise.all(
      migrationFolders(changes)
        .slice(0, 5)
        .map((folder) => code.listFolder(folder, baseTip)),
    );
    if (!remote) this.leftOut.push('Left to the App: claims and other pull requests.');
    if (!remote && folders.length === 0) return skipped(say`Needs GitHub.`);

    const leases = [...((await remote?.backlogWith([]))?.snapshot.leases ?? [])];
    const claims = leases.flatMap(([ref, { claim, isLive }]) =>
      isLive && !this.#issues.includes(ref) ? claim : [],
    );
    const baseBranch = proposal.baseBranch ?? remote?.pulls.defaultBranch;
    const overlapping = ((await remote?.pulls.list()) ?? [])
      .filter(
        (pull) => pull.state === 'open' && pull.number !== proposal.number && pull.baseBranch === baseBranch,
      )
      .sort((a, b) => b.number - a.number);
    if (overlapping.length > MAX_OTHER_PULLS)
      this.leftOut.push(`Only the ${MAX_OTHER_PULLS} newest other pull requests were compared.`);
    const others = [];
    const unlisted: string[] = [];
    for (const pull of overlapping.slice(0, MAX_OTHER_PULLS)) {
      const listing = remote?.pulls.listPaths(pull) ?? Promise.resolve([]);
      const paths = await readOrNote(localRef(pull.number), listing, ({ subject }) => unlisted.push(subject));
      if (paths) others.push({ number: pull.number, paths });
    }
    if (unlisted.length > 0)
      this.leftOut.push(`Not compared with ${unlisted.join(', ')}, whose files GitHub did not list.`);
    const report = checkOverlap({
      number: proposal.number,
      changes,
      claims,
      others,
      migrationsOnBase: folders.flat(),
    });
    this.refs.push(...report.refs);
    return report;
  }

  async #hygiene(): Promise<RuleReport> {
    const { code, proposal, delta } = this.#case;
    const contents = await code.readFiles(suspectFiles(delta.changes), delta.head);
    const files: Files = { paths: new Set(contents.keys()), contents };
    return checkHygiene({
      delta,
      files,
      prose: this.#kind === 'bot' ? undefined : { title: proposal.title, body: proposal.body },
    });
  }
}

export async function checkConfigurationOf(code: CodeSource, delta: Delta): Promise<RuleReport> {
  const changes = delta.changes.filter(isConfigChange);
  if (changes.length === 0) return skipped(say`The configuration is unchanged.`);
  const files = await code.readFiles(
    changes.filter(({ isRemoved }) => !isRemoved).map(({ path }) => path),
    delta.head,
  );
  return checkConfiguration(new Map([...files].map(([path, content]) => [path, problemsIn(path, content)])));
}

function issueStateIn({ snapshot }: Backlog, ref: Ref): IssueState {
  const state = stateOf(snapshot, ref);
  if (state === 'open' || state === 'done') return state;
  return snapshot.issues.has(ref) ? 'dropped' : 'unknown';
}
