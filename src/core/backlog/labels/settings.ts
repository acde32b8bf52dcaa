import type { Category, StatedMeaning } from './categories.ts';

export interface LabelConfig {
  categories: Category[];
  infersLabels: boolean;
  /** By the label's name in lower case. */
  labelMeanings: Map<string, StatedMeaning>;
  readsFields: boolean;
  listsGaps: boolean;
  effortDays: Map<string, number>;
  /** A status that is not a key may change to any other. */
  transitions: Map<string, string[]>;
  triageLabel: string;
  graceSeconds: number;
  exemptLabels: string[];
}
