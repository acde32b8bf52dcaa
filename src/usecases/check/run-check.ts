import { claimedReverts, isFromDependencyBot, isSpecOnly, type Kind, undoes } from '../../core/check/kind.ts';
import { RULES, type RuleId } from '../../core/check/settings.ts';
import { conclude, resultOf, type Verdict } from '../../core/check/verdict.ts';
import { isLocal } from '../../core/tracker/ref.ts';
import { readClosing } from '../../core/trail/closing.ts';
import { TrailNames } from '../../core/trail/names.ts';
import { unique } from '../../lib/collections.ts';
import { issueOfProposal } from './branch-issue.ts';
import { isConfigChange } from './config-files.ts';
import type { CheckInput } from './input.ts';
import { RuleRunner } from './rule-runner.ts';
import { readSpecDocuments } from './spec-documents.ts';

/** The one judgement behind the App's check, the Action's and `signalbox check`. It reads code and never runs it. */
export async function runCheck(subject: CheckInput): Promise<Verdict> {
  const { code, config, home, proposal, delta, baseTip, remote, spec, only } = subject;
  const names = new TrailNames(config.trail);
  // GitHub also obeys a closing keyword in a commit message, and a squash makes one of the title.
  const said = [proposal.body, proposal.title ?? '', ...delta.commits.map(({ message }) => message)];
  const closes = unique(said.flatMap((text) => readClosing(text, home).closes)).filter(isLocal);
  const ofBranch = await issueOfProposal(subject, names, closes);
  const issues = unique([...closes, ...(ofBranch ? [ofBranch] : [])]);
  const found = await readSpecDocuments(code, names, delta, unique([baseTip, subject.defaultTip]), issues);
  // Whatever closes an issue claims that its work is done.
  const kind = await kindOf(subject, names);
  const isExcused = closes.length === 0 || kind === 'bot';
  const specs = spec ? { ...found, binding: [spec], findings: [] } : found;
  const runner = new RuleRunner(subject, names, { issues, ofBranch }, specs, isExcused ? kind : 'work');

  const rules = [];
  // Two rules are listed only where they have a subject.
  const applies: Partial<Record<RuleId, boolean>> = {
    configuration: delta.changes.some(isConfigChange),
    contracts: !only && (await runner.handoffs()).length > 0,
  };
  for (const id of only ?? RULES.filter((each) => applies[each] ?? true)) {
    // Asking for a rule by name runs it, even where the team has it off.
    const isOff = config.check.rules[id] === 'off';
    const check = isOff && only ? { ...config.check, rules: { [id]: 'error' } } : config.check;
    rules.push(resultOf(id, isOff && !only ? undefined : await runner.run(id), check, remote?.waivers ?? []));
  }
  return {
    conclusion: conclude(rules),
    head: delta.head,
    rules,
    leftOut: unique(runner.leftOut),
    refs: unique(runner.refs),
  };
}

async function kindOf({ code, config, proposal, delta }: CheckInput, names: TrailNames): Promise<Kind> {
  if (isFromDependencyBot(config.check, proposal.author, delta)) return 'bot';
  const reverted = [];
  for (const sha of claimedReverts(delta)) {
    // Only a commit that the base has: anyone can push one of their own to "revert".
    const isMerged = (await code.mergeBase(sha, delta.base)) === sha;
    const parent = isMerged ? await code.parentOf(sha) : undefined;
    reverted.push(...((parent && (await code.diff(parent, sha))) || []));
  }
  if (reverted.length > 0 && undoes(delta.changes, reverted)) return 'revert';
  return isSpecOnly(names, delta) ? 'spec' : 'work';
}
