import {
  type Block,
  capped,
  code,
  link,
  list,
  type Phrase,
  paragraph,
  reference,
  say,
  strong,
} from '../../lib/markdown/build.ts';
import { type Home, localRef } from '../tracker/ref.ts';
import type { Pull } from './pull.ts';
import type { Trail } from './trail.ts';

const MAX_OF_A_KIND = 5;

function webUrl({ host, repo }: Home, ...parts: string[]): string {
  return `https://${host}/${repo}/${parts
    .flatMap((part) => part.split('/'))
    .map(encodeURIComponent)
    .join('/')}`;
}

export function branchLink(home: Home, name: string): Phrase {
  return link(code(name), webUrl(home, 'tree', name));
}

/** Whether a comment of Signalbox's has this branch's link. */
export function linksToBranch(body: string, home: Home, name: string): boolean {
  return body.includes(`(${webUrl(home, 'tree', name)})`);
}

export function trailBlocks(home: Home, { spec, branches, pulls }: Trail): Block[] {
  const items = [
    ...(spec
      ? [say`Spec: ${link(code(spec.path), webUrl(home, 'blob', spec.branch ?? 'HEAD', spec.path))}`]
      : []),
    ...capped(
      branches.map(({ name }) => say`Branch: ${branchLink(home, name)}`),
      MAX_OF_A_KIND,
    ),
    ...capped(
      pulls.map(({ pull }) => say`Pull request: ${reference(localRef(pull.number))}, ${pullState(pull)}`),
      MAX_OF_A_KIND,
    ),
  ];
  return items.length > 0 ? [paragraph(strong(say`Trail`)), list(items)] : [];
}

function pullState({ state, isDraft, baseBranch }: Pull): Phrase {
  if (state === 'merged') return say`merged into ${code(baseBranch)}`;
  return say`${state === 'unmerged' ? 'closed without merging' : isDraft ? 'a draft' : 'open'}`;
}
