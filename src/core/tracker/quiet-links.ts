import { type Block, link, type Phrase } from '../../lib/markdown/build.ts';
import { HIDDEN_REF, type Home, type Ref, refNumber, refRepo } from './ref.ts';

/** GitHub notes every ordinary link on the timeline of its target. One through its redirect host leaves no trace. */
function quietUrl({ host, repo: home }: Home, ref: Ref): string | undefined {
  const repo = refRepo(ref) ?? home;
  if (!repo || ref === HIDDEN_REF) return undefined;
  return `https://${host === 'github.com' ? 'redirect.github.com' : host}/${repo}/issues/${refNumber(ref)}`;
}

/** Turns every reference in the blocks into such a link. */
export function withQuietLinks(home: Home, blocks: Block[]): Block[] {
  const visit = <Node extends Block | Phrase[number]>(node: Node): Node => {
    const url = node.type === 'issueReference' ? quietUrl(home, node.value as Ref) : undefined;
    if (url) return link([node as Phrase[number]], url)[0] as Node;
    if (node.type === 'link' || !('children' in node)) return node;
    return { ...node, children: (node.children as Block[]).map(visit) };
  };
  return blocks.map(visit);
}
