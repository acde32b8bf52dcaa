import {
  type Block,
  code,
  list,
  type Phrase,
  paragraph,
  reference,
  say,
  series,
  strong,
} from '../../lib/markdown/build.ts';
import { writeMarkdown } from '../../lib/markdown/write.ts';
import type { ConfigError } from '../../lib/settings/config-error.ts';
import type { Blocker } from '../backlog/blockers.ts';
import type { Category } from '../backlog/labels/categories.ts';
import type { LabelConfig } from '../backlog/labels/settings.ts';
import { blockerList, refList } from '../backlog/wording/phrases.ts';
import { type Marker, withMarker } from '../tracker/marker.ts';
import type { Ref } from '../tracker/ref.ts';
import type { Pull } from '../trail/pull.ts';

export function post(marker: Marker, blocks: Block[]): string {
  return withMarker(marker, writeMarkdown(blocks));
}

function areDone(refs: Ref[]): Phrase {
  return say`${refList(refs)} ${refs.length === 1 ? 'is' : 'are'} done.`;
}

export function unblockedNotice(blockers: readonly Blocker[], isReady: boolean): string {
  const refs = blockers.map(({ ref }) => ref);
  const next = isReady ? say` This issue is ready to start.` : '';
  return post({ kind: 'released', refs }, [
    paragraph(say`${strong(say`Unblocked:`)} ${areDone(refs)}${next}`),
  ]);
}

export function onHoldNotice(blockers: readonly Blocker[]): string {
  const refs = blockers.map(({ ref }) => ref);
  const why = say`This issue was marked by hand, so its label stays until somebody removes it.`;
  return post({ kind: 'released', refs, hold: true }, [
    paragraph(say`${strong(say`Still on hold:`)} ${areDone(refs)} ${why}`),
  ]);
}

export function supersededNotice(refs: Ref[]): string {
  const text = say`Superseded by ${refList(refs)}, so closed as not planned. If you reopen it, it stays open.`;
  return post({ kind: 'superseded', refs }, [paragraph(text)]);
}

export function restoredNotice(refs: Ref[]): string {
  return post({ kind: 'restored' }, [paragraph(say`Reopened: no longer superseded by ${refList(refs)}.`)]);
}

export function deliveredNotice({ number, baseBranch }: Pull): string {
  const text = say`Closed, because ${reference(`#${number}`)} is merged into ${code(baseBranch)}.`;
  return post({ kind: 'delivered', by: number }, [paragraph(text)]);
}

export function transitionRule(config: LabelConfig, from: string, to: string): Phrase {
  const allowed = config.transitions.get(from) ?? [];
  const next = allowed.length > 0 ? say`It can go to ${series(allowed.map(code), 'or')}.` : say`It is final.`;
  return say`Status cannot go from ${code(from)} to ${code(to)}. ${next}`;
}

export function noLabelFor({ name }: Category, value: string, existing: string[]): Phrase {
  const choice =
    existing.length > 0
      ? say`Choose ${series(existing.map(code), 'or', 12)}.`
      : say`Create one, or set a label in the sidebar.`;
  return say`This repository has no label for the ${name} ${code(value)}. ${choice}`;
}

export function undoneTransitionNotice(config: LabelConfig, from: string, to: string): string {
  return undoneNotice(transitionRule(config, from, to), to);
}

export function stillBlockedNotice(waitingOn: readonly Blocker[], to: string): string {
  return undoneNotice(say`This issue still waits on ${blockerList(waitingOn)}, so it stays blocked.`, to);
}

function undoneNotice(reason: Phrase, to: string): string {
  return post({ kind: 'undone' }, [
    paragraph(say`${reason} The change was undone; set ${code(to)} again to keep it.`),
  ]);
}

export const CONFIG_REPORT_TITLE = 'Signalbox is paused: its configuration needs a fix';

export function configReport(error: ConfigError): string {
  return post({ kind: 'configuration' }, [
    paragraph(say`Signalbox changes nothing in this repository until ${code(error.path)} is fixed.`),
    list(error.problems.map(({ line, message }) => say`${strong(say`Line ${line}:`)} ${message}`)),
    paragraph(say`${code('signalbox doctor')} checks the file before you push. This issue closes itself.`),
  ]);
}

export function configFixedReport(): string {
  return post({ kind: 'configuration' }, [
    paragraph(say`The configuration is fixed, and Signalbox is running again.`),
  ]);
}
