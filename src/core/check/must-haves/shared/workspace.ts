import { say } from '../../../../lib/markdown/build.ts';
import { countLines, hasSubstance } from '../../../../lib/source/substance.ts';
import type { Exports, Source, Test } from '../../../../lib/source/types.ts';
import type { SourceFiles } from '../../changes/change.ts';
import { fault, quote } from './outcome.ts';
import { PathIndex } from './paths.ts';
import type { Fault } from './types.ts';

function remembered<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
}

/** The files at the head. Each is read once, however many must-haves name it. */
export class Workspace {
  readonly files: SourceFiles;
  readonly index: PathIndex;
  readonly exportsOf: (source: Source) => Exports | undefined = ({ structure }) => structure?.exports;
  readonly testsOf: (source: Source) => Test[] | undefined = ({ structure }) => structure?.tests;
  readonly hasSubstance: (source: Source) => boolean = remembered(hasSubstance);
  readonly countLines: (source: Source) => number = remembered(countLines);
  readonly linesOf: (view: string) => string[] = remembered((view) => view.split('\n'));
  readonly source: (path: string) => Source | undefined = (path) => this.files.sources.get(path);

  constructor(files: SourceFiles) {
    this.files = files;
    this.index = new PathIndex(files.paths);
  }

  missing(name: string, path: string): Fault {
    if (/^(?:\/|\.\.\/|~|[A-Za-z]:\/)/.test(path))
      return fault(
        name,
        say`${quote(path)} is outside the repository.`,
        say`Give the path from the repository's root.`,
      );
    const [similar] = this.index.namesakes(path);
    const suggestion = similar
      ? say`Commit it, or write ${quote(similar)} if that is meant.`
      : say`Commit it, or correct the path.`;
    return fault(name, say`${quote(path)} does not exist at the head.`, suggestion, { detail: path });
  }
}
