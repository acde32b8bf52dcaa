import { wordSet } from '../../../lib/text/words.ts';
import type { LabelName } from './name.ts';

/** What a label says that it is about. `measure` is any other scale from low to high, such as risk. */
export type Topic = 'priority' | 'severity' | 'effort' | 'status' | 'component' | 'type' | 'measure';

const TOPIC_WORDS: Record<Topic, string> = {
  priority: `priority priorities prio pri importance urgency moscow
    prioridad prioridade priorite priorita prioritat prioriteit priorytet приоритет 優先度 优先级 우선순위`,
  severity: 'severity sev impact value criticality severidad severidade gravite',
  effort: `effort size sizing estimate estimation estimated est points point pts pt sp storypoints tshirt shirt
    complexity difficulty dif time duration weight loe workload experience exp
    esfuerzo esforco aufwand tamano tamanho taille dificultad dificuldade complejidad complexidade 難易度 难度`,
  status: `status state stage workflow lifecycle progress resolution conclusion closed triage kanban column
    estado statut situacao stato статус 状態 状态`,
  component: `area areas component components comp module mod scope subsystem package pkg crate lib library
    service domain layer app topic section function componente modulo bereich`,
  type: 'type kind tipo typ',
  measure: `risk confidence likelihood probability frequency occurrence coverage quality cost reach visibility
    semver popularity contrast latency memory traffic volume`,
};

const TOPICS = new Map(
  Object.entries(TOPIC_WORDS).flatMap(([topic, words]) =>
    [...wordSet(words)].map((word) => [word, topic as Topic] as const),
  ),
);

/** May stand beside a topic's word without making it another thing, as `font` does in `font size`. */
const QUALIFIERS = wordSet('story t issue bug task dev work level of business user customer');

export interface Subject {
  topic: Topic | undefined;
  /** What the label says about its topic. */
  words: string[];
  /** A separator sets the topic apart, so that whatever follows is a value of it. */
  isMarked: boolean;
}

/** Finds the topic before the value (`size/L`, `priority high`) or after it (`low effort`, `3 points`). */
export function subjectOf({ prefix, rest, words }: LabelName): Subject {
  const marked = topicOf(prefix);
  if (marked) return { topic: marked, words: rest, isMarked: true };
  for (const part of prefix.length > 0 ? [words, rest] : [words]) {
    for (let length = Math.min(3, part.length); length > 0; length--) {
      const before = topicOf(part.slice(0, length));
      if (before) return { topic: before, words: part.slice(length), isMarked: false };
      const after = topicOf(part.slice(-length));
      const follows =
        after === 'priority' || after === 'severity' || after === 'effort' || after === 'measure';
      if (follows && part === words) return { topic: after, words: part.slice(0, -length), isMarked: false };
    }
  }
  return { topic: undefined, words: rest, isMarked: false };
}

function topicOf(words: string[]): Topic | undefined {
  const topics = words.filter((word) => !QUALIFIERS.has(word)).map((word) => TOPICS.get(word));
  return topics.every((topic) => topic === topics[0]) ? topics[0] : undefined;
}
