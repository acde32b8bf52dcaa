import { readFileSync } from 'node:fs';
import { readRelationships } from '../../../../src/core/backlog/relationships/index.ts';
import type { Home } from '../../../../src/core/tracker/ref.ts';

export const home: Home = { repo: 'acme/shop', host: 'github.com' };

export const CASE_FILES = [
  'cases.jsonl',
  'more-cases.jsonl',
  'realistic-cases.jsonl',
  'reworded-cases.jsonl',
  'edge-cases.jsonl',
  'varied-cases.jsonl',
  'named-cases.jsonl',
  'child-cases.jsonl',
  'section-cases.jsonl',
];

export type Edges = Record<string, string[]>;

/** The body of issue #900 of acme/shop and the edges it declares. All cases are model-labelled. */
export interface Case {
  id: string;
  body: string;
  expect: Edges;
  /** The reasons reported to the author, where the case states them. */
  unclear?: string[];
  /** Saying that the text was not understood is right too. */
  or_reported?: boolean;
  /** Where the reader is known to fall short of `expect`: by leaving edges out, or by adding a wrong one. */
  gap?: 'missed' | 'wrong';
}

export function loadCases(file: string): Case[] {
  const lines = readFileSync(new URL(file, import.meta.url), 'utf8')
    .trim()
    .split('\n');
  return lines.map((line) => JSON.parse(line) as Case);
}

export function edgesOf(body: string): Edges {
  const edges: Edges = {};
  for (const { type, to } of readRelationships(body, home).declarations)
    edges[type] = [...(edges[type] ?? []), to];
  return edges;
}
