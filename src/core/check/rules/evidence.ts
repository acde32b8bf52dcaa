import { code, type Phrase, say } from '../../../lib/markdown/build.ts';
import { count, shortSha } from '../../../lib/text/words.ts';
import { checkEvidence, type Evidence, type Level } from '../evidence/index.ts';
import { isSideCheck, leastLevel, levelFinder, requiredCommands } from '../facts/least-level.ts';
import { defineRule } from './rule.ts';

const TEMPLATES = ['.github/', '', 'docs/'].flatMap((folder) => [
  `${folder}pull_request_template.md`,
  `${folder}PULL_REQUEST_TEMPLATE.md`,
]);

export const evidence = defineRule({
  id: 'evidence',
  title: 'Validation evidence',
  description:
    'Its description shows passing commands at the level that its files need, and CI does not contradict them.',
  defaultLevel: 'error',
  isWaivable: true,
  appliesTo: ['work'],
  impliesWork: true,
  needs: ['pull', 'evidence', 'delta', 'config', 'ci'],
  lookUp: {
    baseFiles: ({ evidence }) => (evidence ? TEMPLATES : []),
    changedSince: ({ evidence }) => evidence?.stamp?.sha,
  },
  judge({ pull, evidence, delta, config, ci, baseFiles, changedSince }) {
    const counted = (names: string[] = []): string[] => names.filter((name) => !isSideCheck(config, name));
    const least = leastLevel(config, delta);
    const levelOf = levelFinder(config);
    const findings = checkEvidence({
      body: pull.body,
      least,
      requiredCommands: requiredCommands(config),
      templates: [...baseFiles.values()].flatMap((content) => (content.kind === 'text' ? content.text : [])),
      failedChecks: counted(ci?.failed),
      // Mending a README spoils no evidence.
      changedSinceStamp:
        changedSince === 'unknown-commit' ? changedSince : changedSince.filter((path) => levelOf(path) > 1),
    });
    const leftOut = [];
    if (!ci) leftOut.push('Left to the App: CI results (whether they contradict the evidence).');
    else if (counted(ci.pending).length > 0)
      leftOut.push('CI is still running. The check looks again when it ends.');
    return { findings, summary: summarise(evidence, least.level), leftOut };
  },
});

function summarise(evidence: Evidence | undefined, least: Level): Phrase {
  if (!evidence) return say`None is given; level ${least} is needed.`;
  const stamp = evidence.stamp ? say`, stamped ${code(shortSha(evidence.stamp.sha))}` : [];
  return say`Attested: level ${evidence.level ?? 'not given'} (${least} needed), ${count(evidence.commands.length, 'command')}${stamp}.`;
}
