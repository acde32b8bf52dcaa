import { LabelSet } from '../backlog/label-set.ts';
import { Taxonomy } from '../backlog/taxonomy.ts';
import type { Config } from '../config/config.ts';
import { ConfigError } from '../config/parse.ts';
import { installedAt } from '../decide/installation.ts';
import { count } from '../text/words.ts';
import { loadConfig } from './load-config.ts';
import type { Access, ConfigSource, LabelSource } from './ports.ts';

export interface Finding {
  id: string;
  status: 'ok' | 'warn' | 'fail';
  message: string;
}

/** `config` is absent when the file is bad. */
export async function checkConfig(
  id: string,
  where: string,
  source: ConfigSource,
  organisation = source,
): Promise<{ finding: Finding; config: Config | undefined; exists: boolean }> {
  const file = await source.readConfigFile();
  const defaults = await organisation.readDefaultsFile?.();
  try {
    const config = await loadConfig(source, organisation);
    const own = file
      ? `${file.path} ${where} is valid.`
      : `There is no file ${where}, so the defaults apply.`;
    const message = defaults ? `${own} Defaults come from ${defaults.path}.` : own;
    return { finding: { id, status: 'ok', message }, config, exists: file !== undefined };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    const message = `The file ${where} needs a fix.\n${error.message}`;
    return { finding: { id, status: 'fail', message }, config: undefined, exists: true };
  }
}

export function checkAccess({ role, isArchived, hasIssues }: Access): Finding {
  const id = 'permissions';
  if (!hasIssues)
    return { id, status: 'fail', message: 'Issues are turned off. Turn them on under Settings, Features.' };
  if (isArchived)
    return { id, status: 'warn', message: 'The repository is archived, so it can only be read.' };
  switch (role) {
    case 'write':
      return {
        id,
        status: 'ok',
        message: 'The account has write access. A fine-grained token also needs "Issues: write".',
      };
    case 'read':
      return {
        id,
        status: 'warn',
        message: 'Read access only: prioritize and graph work, and sweep needs write access.',
      };
    case 'unstated':
      return {
        id,
        status: 'warn',
        message: 'GitHub does not tell this token\'s permissions. Writing needs "issues: write".',
      };
  }
}

export async function checkLabels(source: LabelSource, config: Config): Promise<Finding[]> {
  const labels = await source.listLabels();
  const names = labels.map(({ name }) => name);
  const taxonomy = new Taxonomy(config);
  const missing = new LabelSet(taxonomy, names).missing().map(({ name }) => name);
  const unknown = taxonomy.read(names).unknown.map(({ label }) => label);
  const since = installedAt(labels);

  const findings: Finding[] = [
    missing.length === 0
      ? { id: 'labels', status: 'ok', message: 'Every value has a label.' }
      : {
          id: 'labels',
          status: 'warn',
          message: `The next run creates ${count(missing.length, 'label')}: ${missing.join(', ')}.`,
        },
  ];
  if (unknown.length > 0) {
    const message = `Issues with these labels will be flagged: ${unknown.join(', ')}. Add them to the configuration as values or aliases.`;
    findings.push({ id: 'unknown-labels', status: 'warn', message });
  }
  findings.push(
    since === undefined
      ? {
          id: 'installation',
          status: 'warn',
          message: 'Signalbox has not run here yet. signalbox init sets up the Action.',
        }
      : {
          id: 'installation',
          status: 'ok',
          message: `Signalbox first ran here on ${new Date(since).toISOString().slice(0, 10)}.`,
        },
  );
  return findings;
}
