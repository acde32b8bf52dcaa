import { parse, stringify, type Tags } from 'yaml';
import * as z from 'zod';

const snapshotShape = z.object({
  format: z.literal(1),
  home: z.object({ repo: z.string(), host: z.string() }),
  defaultBranch: z.string(),
  isPublic: z.boolean(),
  now: z.number(),
  /** The issue or pull request of the event. Without one, the pass is a sweep. */
  issue: z.number().optional(),
  /** Each answer, by the port's method and then by what was asked. */
  reads: z.record(z.string(), z.record(z.string(), z.unknown())),
});

/** All that one pass read of a repository. It is taken at the ports, so it outlives changes to our queries. */
export type RecordedSnapshot = z.infer<typeof snapshotShape>;

/** They keep maps, sets and bytes apart from objects, lists and text. */
const customTags: Tags = ['omap', 'set', 'binary'];

export function toYaml(value: unknown): string {
  return stringify(value, { customTags, aliasDuplicateObjects: false, lineWidth: 0 });
}

export function readSnapshotFile(text: string): RecordedSnapshot {
  return snapshotShape.parse(parse(text, { customTags }));
}
