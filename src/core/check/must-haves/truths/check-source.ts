import { code, say } from '../../../../lib/markdown/build.ts';
import { count } from '../../../../lib/text/words.ts';
import { fault, quote, unreadFile } from '../shared/outcome.ts';
import type { Citation, Fault } from '../shared/types.ts';
import type { Workspace } from '../shared/workspace.ts';
import { type Claim, citedFiles } from './check-citation.ts';
import { isInOtherScript, sharesWord } from './relatedness.ts';

function faultInSource(
  path: string,
  { line }: Citation,
  claim: Claim,
  workspace: Workspace,
): Fault | undefined {
  const source = workspace.source(path);
  if (!source) return unreadFile(path);
  const recite = say`Cite the place that shows it as ${code('file:line')}, or a test or a command.`;
  if (!workspace.hasSubstance(source))
    return fault('source-missing', say`${quote(path)} is empty, or holds only comments.`, recite);
  if (source.language === 'markdown' && /^must_haves:/m.test(source.text))
    return fault('source-unrelated', say`${quote(path)} is a plan, which only asks for it.`, recite);
  const { length } = workspace.linesOf(source.text.replace(/\n$/, ''));
  if (line !== undefined && (line < 1 || line > length))
    return fault('source-missing', say`${quote(path)} has only ${count(length, 'line')}.`, recite);
  const isRelated =
    sharesWord(claim.text, `${path} ${source.uncommented}`) ||
    (isInOtherScript(claim.text) && claim.work.has(path));
  return isRelated
    ? undefined
    : fault('source-unrelated', say`${quote(path)} shares no word with it.`, recite);
}

/** Undefined if the citation leads to code or configuration that can show the claim. */
export function sourceFault(citation: Citation, claim: Claim, workspace: Workspace): Fault | undefined {
  const faults = citedFiles(citation, workspace.index).map((path) =>
    faultInSource(path, citation, claim, workspace),
  );
  if (faults.length === 0) return workspace.missing('source-missing', citation.path);
  return faults.includes(undefined) ? undefined : faults[0];
}
