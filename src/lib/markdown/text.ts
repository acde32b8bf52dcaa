import type { Nodes } from 'mdast';

/** What a node is made of, without struck text and the lists under it. */
export function leavesOf(node: Nodes): Nodes[] {
  if (node.type === 'list' || node.type === 'delete') return [];
  return 'children' in node ? node.children.flatMap(leavesOf) : [node];
}

/** A node's own words. */
export function textOf(node: Nodes): string {
  return leavesOf(node)
    .map((leaf) => (leaf.type === 'text' || leaf.type === 'inlineCode' ? leaf.value : ''))
    .join('');
}
