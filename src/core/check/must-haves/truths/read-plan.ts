import { readList, readScalar } from '../../../../lib/markdown/field-values.ts';
import type { Field } from '../../../../lib/markdown/front-matter.ts';
import { MAX_LIST_LENGTH } from '../shared/limits.ts';
import { cleanPath } from '../shared/paths.ts';
import type { Plan } from '../shared/types.ts';

export function readPlan(path: string, fields: Field[]): Plan {
  const value = (wanted: string): string => fields.find(({ name }) => name === wanted)?.value ?? '';
  const files = readList(value('files_modified')).slice(0, MAX_LIST_LENGTH);
  return {
    path,
    phase: readScalar(value('phase')),
    // A path is often followed by a remark, as in `src/old.ts (deleted)`.
    files: files.map((file) => cleanPath(file.replace(/ \([^()]*\)$/, ''))).filter(Boolean),
  };
}
