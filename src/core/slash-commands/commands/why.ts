import { type Block, code, paragraph, reference, say } from '../../../lib/markdown/build.ts';
import { count } from '../../../lib/text/words.ts';
import type { Backlog } from '../../backlog/backlog.ts';
import { neighbourhood } from '../../backlog/graph-view.ts';
import type { Issue } from '../../backlog/issue.ts';
import { mermaid } from '../../backlog/wording/mermaid.ts';
import { whyMessage } from '../../backlog/wording/why.ts';
import { localRef } from '../../tracker/ref.ts';
import { type Command, defineCommand, type Reply } from './command.ts';

const PHONE_SIZED = { nodes: 20, edges: 60 };

export const why = aboutOneIssue(whyMessage, {
  name: 'why',
  help: 'why this issue is ready, blocked or left out',
  description: 'Explains why this issue, or issue N, is ready, blocked or left out.',
});

export const graph = aboutOneIssue(graphMessage, {
  name: 'graph',
  help: 'a diagram of the issues around this one',
  description: 'Draws the issues within two steps of this issue, or of issue N.',
});

function aboutOneIssue(message: Reply, words: Pick<Command, 'name' | 'help' | 'description'>): Command {
  return defineCommand({
    ...words,
    usage: '[#N]',
    rights: 'anyone',
    reads: 'backlog',
    asksAbout: numberIn,
    onIssue({ argument }) {
      const number = numberIn(argument);
      if (number === undefined && /[#/]\d/.test(argument)) {
        return {
          refusal: say`${code(`/${words.name}`)} takes an issue of this repository, such as ${code('#12')}.`,
        };
      }
      return {
        reply: (backlog, here) => {
          const ref = localRef(number ?? here.number);
          const issue = backlog.issue(ref);
          return issue && !issue.isPull
            ? message(backlog, issue)
            : [paragraph(say`${reference(ref)} is not an issue here.`)];
        },
      };
    },
  });
}

function numberIn(argument: string): number | undefined {
  return Number(/^#?([1-9]\d{0,8})\b/.exec(argument)?.[1]) || undefined;
}

function graphMessage(backlog: Backlog, issue: Issue): Block[] {
  const view = neighbourhood(backlog, issue.ref, 2);
  if (view.edges.length === 0) return [paragraph(say`${reference(issue.ref)} has no relationships.`)];
  const { source, nodesLeftOut } = mermaid(view, PHONE_SIZED);
  const rest = nodesLeftOut > 0 ? say` Left out: ${count(nodesLeftOut, 'issue')}.` : '';
  return [
    { type: 'code', lang: 'mermaid', value: source },
    paragraph(say`A solid arrow runs from a blocker to what waits on it.${rest}`),
  ];
}
