import { append } from '../../lib/collections.ts';
import {
  type Block,
  code,
  folded,
  heading,
  list,
  paragraph,
  reference,
  say,
  series,
} from '../../lib/markdown/build.ts';
import { count } from '../../lib/text/words.ts';
import { isoTime } from '../claims/ledger.ts';
import { actionOf, subjectOf } from './describe.ts';
import type { Effect } from './effects.ts';

/** About what markdown adds to one change. */
const LINE_BYTES = 200;

export function describeObserving(since: number | undefined): string {
  const mode = 'Signalbox is observing, so it changes nothing.';
  return since === undefined ? mode : `${mode} It shows what it would do if installed at ${isoTime(since)}.`;
}

/** What people would read, without the marker. The dashboard is left out, because the report shows it. */
export function postedText(effect: Effect): string | undefined {
  if (effect.kind === 'publish_check') return effect.summary;
  if (!('body' in effect) || effect.kind.endsWith('_dashboard')) return undefined;
  return effect.body.replace(/^<!--.*? -->\s*/, '');
}

/** Every change that a dry run found, by issue, with what it would post. Past `maxBytes`, texts go before changes. */
export function changeBlocks(effects: readonly Effect[], maxBytes: number): Block[] {
  const definitions = effects.flatMap((effect) =>
    effect.kind === 'create_label' ? [code(effect.name)] : [],
  );
  const others = effects.filter(({ kind }) => kind !== 'create_label');
  const shown = others.slice(0, Math.floor(maxBytes / LINE_BYTES));
  const bySubject = new Map<number, Effect[]>();
  for (const effect of shown) append(bySubject, subjectOf(effect) ?? 0, effect);

  const blocks: Block[] = [];
  if (definitions.length > 0) {
    const names = paragraph(series(definitions, 'and', definitions.length));
    blocks.push(...folded(`Create ${count(definitions.length, 'label')}`, [names]));
  }
  let room = maxBytes - shown.length * LINE_BYTES;
  let textsLeftOut = 0;
  for (const [number, group] of [...bySubject].sort(([a], [b]) => a - b)) {
    const changes = list(group.map(actionOf));
    group.map(postedText).forEach((text, index) => {
      if (text === undefined) return;
      const size = new TextEncoder().encode(text.replaceAll('\n', '\n  > ')).length;
      if (size > room) textsLeftOut++;
      else {
        room -= size;
        // It is our own markdown, in which users' text is escaped already.
        const quote: Block = { type: 'blockquote', children: [{ type: 'html', value: text }] };
        changes.children[index]?.children.push(quote);
      }
    });
    blocks.push(heading(number > 0 ? reference(`#${number}`) : say`The repository`), changes);
  }
  const leftOut = [
    ...(shown.length < others.length ? [count(others.length - shown.length, 'change')] : []),
    ...(textsLeftOut > 0 ? [`the text of ${count(textsLeftOut, 'comment')}`] : []),
  ];
  if (leftOut.length === 0) return blocks;
  const rest = say`There is no room here for ${leftOut.join(' and ')}. ${code('signalbox sweep --dry-run')} shows all.`;
  return [...blocks, paragraph(rest)];
}
