import { botLogin } from '../../lib/text/words.ts';
import type { CheckConfig } from '../check/facts/settings.ts';
import type { TrailConfig } from '../trail/settings.ts';
import type { Complain } from './resolve.ts';
import type { CheckFile, TrailFile } from './schema-pulls.ts';

export function resolveTrail(file: TrailFile, complain: Complain): TrailConfig {
  const specs = file.specs.replaceAll('\\', '/').replace(/^\.?\//, '');
  for (const [key, pattern] of Object.entries({ specs, branches: file.branches })) {
    const fault = patternFault(pattern);
    if (fault) complain(['trail', key], fault);
  }
  if (!/^[^{]+\//.test(specs)) complain(['trail', 'specs'], 'must start with a folder, such as docs/specs/.');
  if (Object.keys(file.types).length === 0)
    complain(['trail', 'types'], 'is empty. Fill it in or remove it.');
  return {
    specs,
    branches: file.branches,
    types: new Map(Object.entries(file.types)),
    setsStatus: file.status,
    integrationBranches: file.integration_branches,
  };
}

function patternFault(pattern: string): string | undefined {
  const used: string[] = pattern.match(/\{(?:type|number|slug)\}/g) ?? [];
  if (!used.includes('{number}') || new Set(used).size < used.length) {
    return 'must have {number} once, and may have {type} and {slug} once each.';
  }
  const isPlain = /^\w[\w./-]*$/.test(pattern.replace(/\{(?:type|number|slug)\}/g, 'x').replace(/^\./, ''));
  return isPlain && !/\.\.|\/\/|\/$/.test(pattern)
    ? undefined
    : 'may hold only letters, digits, ".", "-", "_", "/", {type}, {number} and {slug}.';
}

export function resolveCheck(file: CheckFile): CheckConfig {
  return {
    rules: file.rules,
    bots: file.bots.map(botLogin),
    levels: file.levels,
    ignoredChecks: file.ignored_checks,
    allowsSelfWaiver: file.self_waive,
  };
}
