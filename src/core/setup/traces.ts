import type { LabelDefinition } from '../backlog/labels/label-set.ts';
import type { LinkKind } from '../tracker/history.ts';
import type { Ref } from '../tracker/ref.ts';

/** Ids grow with time, which is all that REST says of a label's age. */
export interface StoredLabel extends LabelDefinition {
  id: number;
}

/** A comment that begins with a marker, whoever wrote it. */
export interface MarkedComment {
  number: number;
  id: number;
  login: string;
  at: number;
  body: string;
}

/** What removal needs of a timeline. */
export type SignedEvent = { login: string; at: number } & (
  | { kind: 'labeled' | 'unlabeled'; label: string }
  | { kind: 'linked' | 'unlinked'; link: LinkKind; to: Ref }
  | { kind: 'comment'; id: number; body: string }
);

/** Something that may look like Signalbox's, and stays. */
export interface Kept {
  kind: 'comment' | 'label' | 'link' | 'ref';
  name: string;
  reason: string;
}
