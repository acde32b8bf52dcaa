import * as z from 'zod';
import type { Complain } from '../../lib/settings/config-error.ts';
import { byKey, isSetting, type Setting, type SettingList, valuesOf } from '../../lib/settings/setting.ts';
import { resolveLabels } from '../backlog/labels/resolve-labels.ts';
import { type Config, SETTINGS } from './config.ts';

/** The file as people write it. The JSON Schema for editors is generated from this. */
export const configFileSchema = sectionSchema(byKey(SETTINGS)).meta({ title: 'Signalbox configuration' });

function sectionSchema(section: SettingList): z.ZodType {
  const entries = Object.entries(section).map(([key, entry]) => [
    key,
    isSetting(entry) ? settingSchema(entry) : sectionSchema(entry).prefault({}),
  ]);
  return z.strictObject(Object.fromEntries(entries));
}

function settingSchema({ kind, default: usual, description }: Setting): z.ZodType {
  return (usual === undefined ? kind.optional() : kind.prefault(usual)).describe(description);
}

/** `file` has passed `configFileSchema`. */
export function configOf(file: unknown, complain: Complain): Config {
  const values = valuesOf(SETTINGS, file);
  return { ...values, ...resolveLabels(values, complain) };
}

export function configJsonSchema(): z.core.JSONSchema.JSONSchema {
  return z.toJSONSchema(configFileSchema, { io: 'input', target: 'draft-7' });
}

export function configSchemaText(): string {
  return `${JSON.stringify(configJsonSchema(), undefined, 2)}\n`;
}
