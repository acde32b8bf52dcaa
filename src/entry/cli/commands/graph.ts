import { openSources, type SourceFlags } from '../../../adapters/session/sources.ts';
import type { GraphNode, GraphView } from '../../../core/backlog/graph-view.ts';
import { graphJson } from '../../../core/backlog/wording/graph.ts';
import { graphLines } from '../../../core/backlog/wording/listing.ts';
import { mermaid } from '../../../core/backlog/wording/mermaid.ts';
import { count } from '../../../lib/text/words.ts';
import { readGraph } from '../../../usecases/backlog/read-backlog.ts';
import { styleOf } from '../io/style.ts';
import type { Terminal } from '../io/terminal.ts';

export interface GraphFlags extends SourceFlags {
  format: 'text' | 'json' | 'mermaid';
  mermaid?: boolean;
  json?: boolean;
  depth: number;
}

export async function graph(
  terminal: Terminal,
  number: number | undefined,
  flags: GraphFlags,
): Promise<void> {
  const sources = await openSources(terminal, flags);
  const view = await readGraph(sources, number === undefined ? undefined : { number, depth: flags.depth });
  const format = flags.json ? 'json' : flags.mermaid ? 'mermaid' : flags.format;
  if (format === 'json') terminal.printJson(graphJson(view));
  else if (format === 'mermaid') printDiagram(terminal, view);
  else terminal.print(graphLines(styleOf(terminal), view));
}

function printDiagram(terminal: Terminal, view: GraphView): void {
  const { source, nodesLeftOut, edgesLeftOut } = mermaid(view.focus ? view : liveFirst(view));
  terminal.print([source]);
  if (nodesLeftOut + edgesLeftOut === 0) return;
  const leftOut = `${count(nodesLeftOut, 'issue')} and ${count(edgesLeftOut, 'relationship')}`;
  terminal.note(`Note: ${leftOut} are left out, so that GitHub can draw it. Name an issue to see its part.`);
}

/** A diagram is cut from the end: lone issues go first, then closed ones. */
function liveFirst(view: GraphView): GraphView {
  const linked = new Set(view.edges.flatMap(({ from, to }) => [from, to]));
  const weight = ({ ref, state }: GraphNode): number =>
    (linked.has(ref) ? 0 : 2) + (state === 'open' ? 0 : 1);
  return { ...view, nodes: view.nodes.toSorted((a, b) => weight(a) - weight(b)) };
}
