import { count, oneLine } from '../../lib/text/words.ts';
import type { Claim } from '../claims/claim.ts';
import type { Effect } from '../effects/effects.ts';
import type { Kept } from './traces.ts';

const TALLIES: [Effect['kind'][], (amount: number) => string][] = [
  [['delete_comment'], (amount) => `delete ${count(amount, 'comment')}`],
  [['delete_label'], (amount) => `delete ${count(amount, 'label')}`],
  [['remove_label'], (amount) => `take ${count(amount, 'label')} off issues`],
  [['add_labels'], (amount) => `put back ${count(amount, 'status label')}`],
  [['unlink'], (amount) => `remove ${count(amount, 'link')}`],
  [['close', 'close_dashboard'], (amount) => `close ${count(amount, 'issue')} of its own`],
  [['unpin'], (amount) => `unpin ${count(amount, 'issue')}`],
  [
    ['delete_ref'],
    (amount) => `delete ${count(amount, 'ref')} with every claim, checkpoint and shared value`,
  ],
];

export const STOP_FIRST =
  'Stop Signalbox first, or it puts everything back: take the repository out of the App, or disable the workflow.';

export function describeRemoval(repo: string, effects: readonly Effect[]): string[] {
  const tallies = TALLIES.flatMap(([kinds, describe]) => {
    const amount = effects.filter(({ kind }) => kinds.includes(kind)).length;
    return amount > 0 ? `  ${describe(amount)}` : [];
  });
  return [`Removing Signalbox from ${repo} cannot be undone. It will:`, ...tallies];
}

export function describeKept({ kind, name, reason }: Kept): string {
  return oneLine(`Kept the ${kind} ${kind === 'label' || kind === 'ref' ? `\`${name}\`` : name}. ${reason}`);
}

export function describeLiveClaims(claims: readonly Claim[]): string {
  const holders = claims.map(({ agent, number }) => `${agent} on #${number}`).join(', ');
  return oneLine(`Agents are at work: ${holders}. Let them finish or release the claims, or pass --force.`);
}

export function describeAgentFiles(files: readonly string[]): string[] {
  if (files.length === 0) return [];
  return [
    "Take what init --agents added out of these files, and out of each clone's pre-commit hook.",
    ...files.map((path) => `  ${path}`),
  ];
}

export function describeFiles(files: readonly string[]): string[] {
  if (files.length === 0) return [];
  const shared = 'The form and the template may be your own, or still of use.';
  const mayBeTheirs = files.some((path) => !path.includes('signalbox'));
  return [
    `Once it is done, delete what init wrote.${mayBeTheirs ? ` ${shared}` : ''}`,
    ...files.map((path) => `  ${path}`),
  ];
}
