import { NOTE_TYPES } from '../../core/notes/note.ts';
import type { CliCommand } from './command.ts';
import { positiveNumber } from './io/arguments.ts';
import { collect, configOption, jsonOption } from './options.ts';

export function addNoteCommands(program: CliCommand): void {
  const note = program
    .command('note')
    .summary('keep decisions, findings and lessons in the repository')
    .description(
      'Notes are markdown files in the checkout, under docs/notes by default. Name one by its id, the start of that, or its file. Nothing here asks GitHub.',
    )
    .examples(
      "signalbox note add 'Tokens last one hour' --path src/auth --body 'Longer ones leaked into logs.'",
      'signalbox note search token expiry',
      'signalbox note backlinks 12',
    );
  const commands = (): Promise<typeof import('./commands/note.ts')> => import('./commands/note.ts');
  const types = NOTE_TYPES.join(', ');

  note
    .command('add')
    .summary('write a new note')
    .description('Writes one new file, for you to commit. Tags, paths and links may be repeated.')
    .argument('<title>', 'what was decided, found or learned, in one line')
    .option('--type <type>', types, 'decision')
    .option('--body <text>', 'the details, as markdown')
    .option('--file <file>', 'read the body from a file, or - for standard input')
    .option('--tag <tag>', 'a tag', collect)
    .option(
      '--path <glob>',
      'a file, folder or glob that it applies to, from the top of the repository',
      collect,
    )
    .option(
      '--issue <issue>',
      "an issue that it is about, or none (default: this worktree's or branch's)",
      collect,
    )
    .option('--relates <note>', 'a note or issue that it relates to', collect)
    .option('--supersedes <note>', 'a note that it replaces', collect)
    .option(
      '--contradicts <note>',
      'a note or issue that it disagrees with, which the report then shows',
      collect,
    )
    .runs(commands, 'add');
  note
    .command('search')
    .summary('find notes, best first')
    .description('With no words, lists the newest. Exits with 1 when nothing is found.')
    .argument('[words...]', 'what to look for in titles, tags and bodies')
    .option('--type <type>', `only this type: ${types}`)
    .option('--tag <tag>', 'only notes with this tag; may be repeated', collect)
    .option('--path <glob>', 'only notes that apply to this file, folder or glob', collect)
    .option('--issue <issue>', 'only notes that link to this issue', collect)
    .option('-n, --limit <number>', 'how many', positiveNumber, 20)
    .runs(commands, 'search');
  note
    .command('show')
    .summary('print a note, with its links both ways')
    .argument('<note>', 'the note')
    .runs(commands, 'show');
  note
    .command('backlinks')
    .summary('list the notes that link to a note or an issue')
    .argument('<target>', "a note, or an issue's number")
    .runs(commands, 'backlinks');
  for (const command of note.commands) command.addOption(configOption()).addOption(jsonOption());
}
