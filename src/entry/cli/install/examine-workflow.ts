import { posix } from 'node:path';
import { parseDocument } from 'yaml';
import { RELAY_NAME } from '../../../adapters/github/events.ts';
import { STATUS_NAME } from '../../../adapters/github/pulls/verdict-status.ts';
import { GRAMMAR_FILES } from '../../../adapters/source/grammar-files.ts';
import type { FileSource } from '../../../usecases/ports/ports.ts';
import type { Finding } from '../../../usecases/setup/doctor.ts';
import { ownWorkflowsIn, patternFor } from './own-workflows.ts';
import { ACTION_FOLDER, GRAMMAR_FOLDER, MANIFEST_PATH, RELAY_PATH, WORKFLOW_PATH } from './paths.ts';
import { type InstalledWorkflow, readWorkflow } from './read-workflow.ts';

/** What is wrong with the Signalbox workflow among these files. Undefined if there is none. */
export async function examineWorkflow(files: FileSource, where: string): Promise<Finding | undefined> {
  const id = 'workflow';
  const found = await textAt(files, WORKFLOW_PATH);
  if (!found) return undefined;
  const subject = `${found.path} ${where}`;
  const workflow = readWorkflow(found.text);
  if (!workflow)
    return { id, status: 'warn', message: `${subject} is not a valid workflow with a Signalbox step.` };

  const broken = [...(await missingCode(files, workflow)), ...(await unescapedNames(files, workflow))];
  const advice = [...broken, ...outdatedSettings(workflow, (await textAt(files, RELAY_PATH)) !== undefined)];
  if (advice.length === 0)
    return {
      id,
      status: 'ok',
      message: `${subject} is in order. The status to require is "${STATUS_NAME}".`,
    };
  return {
    id,
    status: broken.length > 0 ? 'fail' : 'warn',
    message: [
      `${subject} needs changes. signalbox init --upgrade makes them, except in settings that you edited.`,
      ...advice,
    ].join('\n'),
  };
}

async function textAt(files: FileSource, path: string): Promise<{ path: string; text: string } | undefined> {
  const read = await files.readFiles([path, path.replace(/\.yml$/, '.yaml')]);
  return [...read].flatMap(([each, content]) =>
    content.kind === 'text' ? { path: each, text: content.text } : [],
  )[0];
}

async function missingCode(files: FileSource, { usesCopy }: InstalledWorkflow): Promise<string[]> {
  if (!usesCopy) return [];
  const manifest = await textAt(files, MANIFEST_PATH);
  const main = manifest && parseDocument(manifest.text).getIn(['runs', 'main']);
  const needed = main ? posix.join(ACTION_FOLDER, String(main)) : MANIFEST_PATH;
  const present = await files.listFolder(ACTION_FOLDER);
  const cause = 'A .gitignore may have kept it out of the commit.';
  if (!main || !present.includes(needed)) return [`${needed} is missing, so every run fails. ${cause}`];
  // The copy of an earlier release has no such folder, and needs none.
  if (!present.some((path) => path.startsWith(`${GRAMMAR_FOLDER}/`))) return [];
  return GRAMMAR_FILES.map((name) => `${GRAMMAR_FOLDER}/${name}`)
    .filter((path) => !present.includes(path))
    .map((path) => `${path} is missing, so the check cannot parse what needs it. ${cause}`);
}

async function unescapedNames(files: FileSource, { on }: InstalledWorkflow): Promise<string[]> {
  const suspects = (on.workflow_run?.workflows ?? []).filter((pattern) => pattern !== patternFor(pattern));
  if (suspects.length === 0) return [];
  const names = (await ownWorkflowsIn(files)).map(({ name }) => name);
  return suspects
    .filter((pattern) => names.includes(pattern) || /(?<!\\)\+\+/.test(pattern))
    .map(
      (name) =>
        `Under workflow_run, write ${JSON.stringify(patternFor(name))}: GitHub reads ${JSON.stringify(name)} as a pattern.`,
    );
}

function outdatedSettings(
  { on, permissions, concurrency, if: condition }: InstalledWorkflow,
  hasRelay: boolean,
): string[] {
  const mayPostStatus =
    typeof permissions === 'object' ? permissions.statuses === 'write' : permissions !== 'read-all';
  const isRelayed = hasRelay && on.workflow_run?.workflows.includes(RELAY_NAME);
  const advice = [
    'pull_request_target' in on && 'Trigger on pull_request: public repositories block pull_request_target.',
    !isRelayed &&
      `Add ${RELAY_PATH}, and list "${RELAY_NAME}" under workflow_run, for pull requests from forks and Dependabot.`,
    !mayPostStatus &&
      `Grant "statuses: write", and require the status "${STATUS_NAME}": the check alone can stay "Expected".`,
    concurrency &&
      concurrency.queue !== 'max' &&
      'Add "queue: max" to concurrency, or on Enterprise Server remove concurrency: runs that wait are cancelled and show as failures.',
    condition?.includes('comment.body') &&
      !/duplicate of/i.test(condition) &&
      `Let the job's "if" pass comments that contain "duplicate of".`,
    // An hourly sweep is a fair choice. Only the first release's, which nobody chose, is worth a word.
    !isRelayed &&
      on.schedule?.some(({ cron }) => /^\S+ \* /.test(cron)) &&
      'In a private repository, sweep less often: every hour costs 720 minutes a month.',
  ];
  return advice.filter((line) => typeof line === 'string');
}
