import { isMap, isScalar, isSeq, parseDocument } from 'yaml';
import type { FileSource } from '../../../usecases/ports/ports.ts';

export interface OwnWorkflow {
  /** What `workflow_run` knows it by. */
  name: string;
  /** It runs on pushes or pull requests. */
  isCi: boolean;
}

/** The repository's workflows, without Signalbox's. */
export async function ownWorkflowsIn(files: FileSource): Promise<OwnWorkflow[]> {
  const paths = (await files.listFolder('.github/workflows')).filter((path) =>
    /^\.github\/workflows\/(?!signalbox(?:-relay)?\.)[^/]+\.ya?ml$/i.test(path),
  );
  return [...(await files.readFiles(paths.sort()))].flatMap(([path, content]) => {
    const document = parseDocument(content.kind === 'text' ? content.text : '');
    const name = String(document.get('name') || path);
    const isCi = eventsIn(document.get('on', true)).some((event) => /^(?:push|pull_request)$/.test(event));
    return /^signalbox(?: relay)?$/i.test(name) ? [] : { name, isCi };
  });
}

function eventsIn(on: unknown): string[] {
  const nodes = isMap(on) ? on.items.map(({ key }) => key) : isSeq(on) ? on.items : [on];
  return nodes.flatMap((node) => (isScalar(node) ? String(node.value) : []));
}

/** GitHub reads each name under `workflow_run` as a pattern, and refuses the whole file over one like `C++`. */
export function patternFor(name: string): string {
  return name.replace(/[\\*?+[\]]|^!/g, '\\$&');
}
