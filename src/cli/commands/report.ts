import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError, messageOf } from '../../errors.ts';
import { plain } from '../../markdown/build.ts';
import { writeMarkdown } from '../../markdown/write.ts';
import { describeEffect } from '../../messages/effects.ts';
import { describeObserving } from '../../messages/observation.ts';
import { reportBlocks } from '../../messages/report.ts';
import { reportJson } from '../../messages/report-json.ts';
import type { Report } from '../../report/report.ts';
import { publishReport } from '../../workflows/publish-report.ts';
import { readReport } from '../../workflows/read-report.ts';
import { Writer } from '../../workflows/writer.ts';
import { openSources, type SourceFlags } from '../sources.ts';
import { clearProgress, EXIT, type ExitCode, note, print, type Terminal } from '../terminal.ts';
import { noteFailures, noteUnread } from '../writing.ts';

export interface ReportFlags extends SourceFlags {
  format: 'markdown' | 'json' | 'html';
  agents?: number;
  window?: number;
  output?: string;
  publish?: boolean;
}

export async function report(terminal: Terminal, flags: ReportFlags): Promise<ExitCode> {
  const sources = await openSources(terminal, flags, flags.publish ? 'write' : 'read');
  const found = await readReport(sources, { agents: flags.agents, windowDays: flags.window });
  clearProgress(terminal);
  const text = await render(found, flags.format);
  if (flags.output === undefined || flags.output === '-') print(terminal.stdout, [text]);
  else await save(terminal, flags.output, text);
  if (!flags.publish || !sources.tracker) return EXIT.done;

  const writer = new Writer(sources.tracker, {
    onEffect: (effect) => note(terminal, plain(describeEffect(effect))),
  });
  await publishReport(sources.tracker, found, writer);
  if (writer.isObserving) note(terminal, describeObserving(undefined));
  noteFailures(terminal, writer);
  noteUnread(terminal, writer);
  if (writer.applied.length + writer.failures.length === 0) note(terminal, 'Nothing to change on GitHub.');
  return writer.hasFailed ? EXIT.remoteFailure : EXIT.done;
}

async function render(found: Report, format: ReportFlags['format']): Promise<string> {
  if (format === 'html') return (await import('../../report/page/page.ts')).reportPage(found);
  return format === 'json'
    ? JSON.stringify(reportJson(found), undefined, 2)
    : writeMarkdown(reportBlocks(found));
}

async function save(terminal: Terminal, path: string, text: string): Promise<void> {
  try {
    await writeFile(resolve(terminal.cwd, path), `${text}\n`);
  } catch (error) {
    throw new InputError(`Cannot write ${path}. Name a file in a folder that exists. (${messageOf(error)})`);
  }
  note(terminal, `Wrote ${path}`);
}
