import type { List } from 'mdast';
import { heading, list, paragraph, say, strong, withCodeSpans } from '../../lib/markdown/build.ts';
import { writeMarkdown } from '../../lib/markdown/write.ts';
import type { Checkpoint } from './checkpoint.ts';

/** `readStateFile` gives back what this was made from. */
export function writeStateFile({ number, agent, at, step, next, decisions, blockers }: Checkpoint): string {
  const ticks: List = list(blockers.map(({ text }) => withCodeSpans(text)));
  ticks.children.forEach((item, index) => {
    item.checked = !blockers[index]?.open;
  });
  const none = paragraph(say`None.`);
  return writeMarkdown([
    heading(say`State of issue ${number}`, 1),
    paragraph(say`From the checkpoint of ${agent} at ${at}.`),
    heading(say`Position`, 2),
    ...(step ? [paragraph(say`${strong(say`Step:`)} ${withCodeSpans(step)}`)] : []),
    ...(next ? [paragraph(say`${strong(say`Next:`)} ${withCodeSpans(next)}`)] : []),
    heading(say`Accumulated Decisions`, 2),
    decisions.length > 0 ? list(decisions.map(withCodeSpans)) : none,
    heading(say`Active Blockers`, 2),
    blockers.length > 0 ? ticks : none,
  ]);
}
