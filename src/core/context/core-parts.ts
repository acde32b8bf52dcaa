import { shorten, shortSha } from '../../lib/text/words.ts';
import { readMustHaves } from '../check/must-haves/read.ts';
import type { Artifact, Link } from '../check/must-haves/shared/types.ts';
import { openBlockers } from '../handoff/checkpoint.ts';
import { HIDDEN_REF } from '../tracker/ref.ts';
import type { Authored, ContextFacts } from './facts.ts';
import type { Kind, Part } from './part.ts';
import { linePieces, prosePieces } from './pieces.ts';
import { visibleJson, visibleLine, visibleText } from './visible-text.ts';
import { minuteOf, named, titleOf, trustOf } from './wording.ts';

const BLOCKERS_IN_HEADING = 5;
const MAX_REASON_LENGTH = 200;

/** What an agent cannot do without. */
export function coreParts(facts: ContextFacts): Part[] {
  const { issue, spec, findings, values, gaps } = facts;
  return [
    goal(facts),
    ...(spec ? mustHaves(spec.path, 'the spec', spec.text) : []),
    ...mustHaves(issue.ref, 'the issue', issue.body, issue),
    ...blockers(facts),
    ...findings.flatMap(({ pull, head, texts, ...by }) =>
      listPart(
        'findings',
        `#${pull}`,
        `Open check findings on #${pull}, at ${visibleLine(shortSha(head))}`,
        texts,
        by,
      ),
    ),
    ...checkpoint(facts),
    ...values.filter(({ isChanged }) => isChanged).map(changedValue),
    ...listPart('unavailable', issue.ref, `Not read: ${gaps.map(({ what }) => what).join('; ')}`, [
      ...new Set(gaps.map(({ why }) => shorten(why, MAX_REASON_LENGTH))),
    ]),
  ];
}

function listPart(kind: Kind, name: string, title: string, items: string[], by?: Authored): Part[] {
  if (items.length === 0) return [];
  const pieces = linePieces(items.map(visibleLine), kind === 'decisions' ? 'last' : 'first');
  return [{ kind, name, tier: 'core', heading: `## ${title}`, style: 'list', pieces, ...trustOf(by) }];
}

function goal({ issue, claim }: ContextFacts): Part {
  const facts = [
    `State: ${issue.state.replace('unstated', 'closed').replace('_', ' ')}.`,
    issue.labels.length > 0 && `Labels: ${shorten(visibleLine(issue.labels.join(', ')), MAX_REASON_LENGTH)}.`,
    claim && `Claimed by ${named(claim.agent)}.`,
  ];
  const { lead, isUntrusted } = trustOf(issue);
  return {
    kind: 'issue',
    name: issue.ref,
    tier: 'core',
    heading: `# Issue ${issue.ref}${titleOf(issue)}`,
    lead: [...facts, lead].filter(Boolean).join(' '),
    style: 'quote',
    pieces: prosePieces(visibleText(issue.body)),
    isUntrusted,
  };
}

function mustHaves(name: string, source: string, text: string, by?: Authored): Part[] {
  const { truths, artifacts, links } = readMustHaves([{ path: undefined, text: visibleText(text) }]);
  const items = [
    ...truths.map((truth) => `Truth: ${truth.text}`),
    ...artifacts.map((artifact) => `Artifact: ${described(artifact)}`),
    ...links.map((link) => `Key link: ${described(link)}`),
  ];
  return listPart('must_haves', name, `must_haves, from ${source}`, items, by);
}

function described(item: Artifact | Link): string {
  if (item.form === 'prose') return item.text;
  if (item.form === 'code') return item.pattern ? `${item.text}, matching ${item.pattern}` : item.text;
  const demands = [
    item.minLines > 1 && `at least ${item.minLines} lines`,
    item.exports.length > 0 && `exports ${item.exports.join(', ')}`,
    ...item.contains.map((text) => `contains ${text}`),
  ];
  return [item.path, ...demands].filter(Boolean).join('; ');
}

function blockers({ issue, blockers: waitedOn, checkpoint: last }: ContextFacts): Part[] {
  const raised = last ? openBlockers(last) : [];
  const refs = waitedOn.map(({ ref }) => (ref === HIDDEN_REF ? 'a hidden issue' : ref));
  const items = waitedOn.map(({ state, through, replaces, text }, index) => {
    const remarks = [state, replaces && `in place of ${replaces}`, through && `through parent ${through}`];
    return `${refs[index]} (${remarks.filter(Boolean).join(', ')})${titleOf(text)}`;
  });
  const inShort = [
    ...refs.slice(0, BLOCKERS_IN_HEADING),
    refs.length > BLOCKERS_IN_HEADING && `${refs.length - BLOCKERS_IN_HEADING} more`,
    raised.length > 0 && `${raised.length} from the checkpoint`,
  ];
  if (items.length + raised.length === 0) return [];
  return [
    {
      kind: 'blockers',
      name: issue.ref,
      tier: 'core',
      heading: `## Blockers: ${inShort.filter(Boolean).join(', ')}`,
      style: 'list',
      pieces: linePieces([...items, ...raised.map((text) => `Checkpoint: ${visibleLine(text)}`)]),
      isUntrusted: waitedOn.some(({ text }) => text?.isTrusted === false),
    },
  ];
}

function checkpoint({ issue, checkpoint: last }: ContextFacts): Part[] {
  if (!last) return [];
  const { agent, at, step, next, branch, head, decisions } = last;
  const position = [
    step && `Position: ${step}`,
    next && `Next: ${next}`,
    branch && `Branch: ${branch}${head ? ` at ${shortSha(head)}` : ''}`,
  ].filter((line): line is string => !!line);
  return [
    ...listPart('checkpoint', issue.ref, `Last checkpoint, by ${named(agent)} at ${minuteOf(at)}`, position),
    ...listPart('decisions', issue.ref, 'Decisions so far', decisions),
  ];
}

function changedValue({ key, readVersion, version, agent, value }: ContextFacts['values'][number]): Part {
  return {
    kind: 'changed_value',
    name: key,
    tier: 'core',
    heading: `## Shared value ${named(key)} has changed`,
    lead: `The work read version ${readVersion}, and ${named(agent)} has written version ${version}. Adapt the work, and acknowledge with ${named(`signalbox state get ${key}`)}. It is now:`,
    style: 'code',
    pieces: linePieces([visibleJson(value)]),
  };
}
