import { type Block, code, list, type Phrase, paragraph, reference, say } from '../../lib/markdown/build.ts';
import { count } from '../../lib/text/words.ts';
import type { Backlog } from '../backlog/backlog.ts';
import { neighbourhood } from '../backlog/graph-view.ts';
import type { Issue } from '../backlog/issue.ts';
import { choicesFor } from '../backlog/labels/label-set.ts';
import type { Taxonomy } from '../backlog/labels/taxonomy.ts';
import { mermaid } from '../backlog/wording/mermaid.ts';
import { valueList } from '../backlog/wording/phrases.ts';
import type { CommandName } from './names.ts';

const PHONE_SIZED = { nodes: 20, edges: 60 };

export function graphMessage(backlog: Backlog, issue: Issue): Block[] {
  const view = neighbourhood(backlog, issue.ref, 2);
  if (view.edges.length === 0) return [paragraph(say`${reference(issue.ref)} has no relationships.`)];
  const { source, nodesLeftOut } = mermaid(view, PHONE_SIZED);
  const rest = nodesLeftOut > 0 ? say` Left out: ${count(nodesLeftOut, 'issue')}.` : '';
  return [
    { type: 'code', lang: 'mermaid', value: source },
    paragraph(say`A solid arrow runs from a blocker to what waits on it.${rest}`),
  ];
}

export function mistypedHint({ typed, meant }: { typed: string; meant: string }): Phrase {
  return say`There is no ${code(`/${typed}`)}. Did you mean ${code(`/${meant}`)}?`;
}

export function helpMessage(taxonomy: Taxonomy, disabled: readonly string[]): Block[] {
  const values = (name: string): Phrase => valueList(choicesFor(taxonomy, taxonomy.category(name)));
  const lines: [CommandName, string, Phrase][] = [
    ['prioritize', ' [component:NAME] [N]', say`what to work on next`],
    ['plan', ' [N]', say`a schedule for N agents`],
    ['why', '', say`why this issue stands where it does`],
    ['graph', '', say`a diagram of the issues around this one`],
    ['claim', ' [as NAME] [for 2h] [GLOB…]', say`take this issue and lock its files`],
    ['release', ' [as NAME]', say`give it back`],
    ['branch', '', say`create this issue's branch`],
    ['recheck', '', say`run a pull request's check again`],
    ['waive', ' RULE REASON', say`let a pull request pass one rule, until its next push`],
    ['priority', ' VALUE', values('priority')],
    ['effort', ' VALUE', values('effort')],
    ['status', ' VALUE', values('status')],
    ['component', ' VALUE…', say`${values('component')}; ${code('-VALUE')} removes one`],
  ];
  const enabled = lines.filter(([name]) => !disabled.includes(name));
  return [
    list(enabled.map(([name, usage, text]) => say`${code(`/${name}${usage}`)}: ${text}`)),
    paragraph(
      say`Commands that change something take triage rights. To link issues, write ${code('Depends on #12')}, ${code('Blocks #12')}, ${code('Part of #12')} or ${code('Supersedes #12')} in the issue's body.`,
    ),
  ];
}
