// The starter configuration and the reference's table of settings, both written from the descriptors.
import { stringify } from 'yaml';
import { SETTINGS } from '../src/core/config/config.ts';
import { byKey, isSetting, type Setting, type SettingList, settingsIn } from '../src/lib/settings/setting.ts';

const HEADER = `# yaml-language-server: $schema=signalbox.schema.json
# Every setting is optional. The values shown are the defaults.`;

/** Up to 100 characters, ending with a whole word. */
const COMMENT_LINE = /\S.{0,99}(?=\s|$)|\S+/g;

export function settingRows(): string[][] {
  return [
    ['Setting', 'Default', 'Meaning'],
    ...settingsIn(byKey(SETTINGS)).map(({ key, default: usual, description }) => [
      `\`${key}\``,
      usual === undefined ? 'not set' : `\`${oneLine(usual)}\``,
      description,
    ]),
  ];
}

export function starterFile(): string {
  const blocks = entryLines(byKey(SETTINGS)).map((lines) => lines.join('\n'));
  return `${[HEADER, ...blocks].join('\n\n')}\n`;
}

/** The lines of each entry of a section that has something for the starter file. */
function entryLines(section: SettingList): string[][] {
  return Object.entries(section).flatMap(([name, entry]) => {
    if (isSetting(entry)) return entry.starter ? [settingLines(name, entry)] : [];
    const inner = entryLines(entry).flat();
    return inner.length > 0 ? [nested(name, inner)] : [];
  });
}

function settingLines(name: string, { default: usual, description, starter }: Setting): string[] {
  const comment = (description.replaceAll('`', '').match(COMMENT_LINE) ?? []).map((line) => `# ${line}`);
  if (typeof starter === 'string') return [...comment, ...nested(name, starter.trim().split('\n'))];
  return [...comment, usual === undefined ? `# ${name}:` : `${name}: ${oneLine(usual)}`];
}

function nested(name: string, lines: string[]): string[] {
  return [`${name}:`, ...lines.map((line) => `  ${line}`)];
}

function oneLine(value: unknown): string {
  return stringify(value, { collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 }).trim();
}
