import { checkoutRoot } from '../../../adapters/git/plumbing/checkout.ts';
import { workingTree } from '../../../adapters/git/working-tree.ts';
import { openSources, type SourceFlags } from '../../../adapters/session/sources.ts';
import { localRef } from '../../../core/tracker/ref.ts';
import { TrailNames } from '../../../core/trail/names.ts';
import { scaffoldSpec } from '../../../core/trail/spec.ts';
import { InputError } from '../../../lib/errors.ts';
import { count } from '../../../lib/text/words.ts';
import { findSpecs } from '../../../usecases/backlog/read-specs.ts';
import { createFile } from '../io/create-file.ts';
import type { Terminal } from '../io/terminal.ts';

export async function spec(
  terminal: Terminal,
  number: number,
  flags: SourceFlags & { json?: boolean },
): Promise<void> {
  const { source, config } = await openSources(terminal, flags);
  const ref = localRef(number);
  const issue = (await source.lookUp([ref])).get(ref);
  if (typeof issue !== 'object' || issue.isPull)
    throw new InputError(`There is no issue ${ref} here. Check the number.`);

  const root = await checkoutRoot(terminal);
  const names = new TrailNames(config.trail);
  const existing = (await findSpecs(workingTree(root), config)).get(ref);
  const path = existing ?? names.specOf(issue);
  const { text, truths, artifacts } = scaffoldSpec(issue);
  if (!existing) await createFile(root, path, text);

  if (flags.json) terminal.printJson({ number, path, created: !existing, branch: names.branchOf(issue) });
  else if (existing) terminal.print([`${ref} has a spec already, which was left as it is: ${path}`]);
  else {
    const drawn =
      truths.length > 0
        ? `Its must_haves have ${count(truths.length, 'truth')} and ${count(artifacts.length, 'artifact')}, from the issue's acceptance criteria.`
        : 'The issue has no acceptance criteria, so its must_haves are for you to fill in.';
    terminal.print([`Wrote ${path}`, drawn]);
  }
}
