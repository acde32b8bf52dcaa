import type { Ref } from '../../../tracker/ref.ts';

export type RelationType =
  'depends_on' | 'blocks' | 'related_to' | 'supersedes' | 'child_of' | 'parent_of' | 'follow_up';

/** One edge, from the issue whose body was read. */
export interface Declaration {
  type: RelationType;
  to: Ref;
}

/** Something that gave no edge and that the author should hear about. */
export interface Unclear {
  reason: 'range-too-long' | 'too-many-references' | 'body-too-long' | 'not-understood';
  /** A plain excerpt of at most 80 characters. */
  text: string;
}

export interface Relationships {
  declarations: Declaration[];
  unclear: Unclear[];
}

/** Whether a wrong edge of this type holds up, closes or regroups work. The others are only context. */
export function isBinding(type: RelationType): boolean {
  return type !== 'related_to' && type !== 'follow_up';
}
