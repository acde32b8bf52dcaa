import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { checkoutRoot } from '../../../adapters/git/plumbing/checkout.ts';
import { workingTree } from '../../../adapters/git/working-tree.ts';
import { openSources, type SourceFlags } from '../../../adapters/session/sources.ts';
import { localRef } from '../../../core/tracker/ref.ts';
import { TrailNames } from '../../../core/trail/names.ts';
import { scaffoldSpec } from '../../../core/trail/spec.ts';
import { InputError, messageOf } from '../../../lib/errors.ts';
import { count } from '../../../lib/text/words.ts';
import { findSpecs } from '../../../usecases/backlog/read-specs.ts';
import { EXIT, type ExitCode, type Terminal } from '../io/terminal.ts';

export async function spec(
  terminal: Terminal,
  number: number,
  flags: SourceFlags & { json?: boolean },
): Promise<ExitCode> {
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
  try {
    await mkdir(dirname(join(root, path)), { recursive: true });
    if (!existing) await writeFile(join(root, path), text, { flag: 'wx' });
  } catch (error) {
    throw new InputError(`Cannot write ${path} (${messageOf(error)}).`);
  }

  if (flags.json) terminal.printJson({ number, path, created: !existing, branch: names.branchOf(issue) });
  else if (existing) terminal.print([`${ref} has a spec already, which was left as it is: ${path}`]);
  else {
    const drawn =
      truths.length > 0
        ? `Its must_haves have ${count(truths.length, 'truth')} and ${count(artifacts.length, 'artifact')}, from the issue's acceptance criteria.`
        : 'The issue has no acceptance criteria, so its must_haves are for you to fill in.';
    terminal.print([`Wrote ${path}`, drawn]);
  }
  return EXIT.done;
}
