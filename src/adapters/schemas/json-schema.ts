import { Ajv, type AnySchema, type Options, type ValidateFunction } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { RE2JS } from 're2js';
import { InputError, messageOf } from '../../lib/errors.ts';
import { oneLine, shorten } from '../../lib/text/words.ts';

const MAX_FAULTS = 5;

/** One agent's pattern runs on another's machine, so it runs in linear time. */
const regExp: NonNullable<NonNullable<Options['code']>['regExp']> = Object.assign(
  (pattern: string) => {
    const compiled = RE2JS.compile(RE2JS.translateRegExp(pattern));
    return {
      test: (text: string): boolean => compiled.matcher(text).find(),
      toString: (): string => pattern,
    };
  },
  { code: 're2js' },
);

/** Where a value breaks a JSON Schema of draft 7 or 2020-12, in words. Empty if it fits. */
export function faultsOf(value: unknown, schema: unknown): string[] {
  const validate = compile(schema);
  try {
    if (validate(value)) return [];
  } catch (error) {
    throw unusable(error);
  }
  return (validate.errors ?? []).slice(0, MAX_FAULTS).map(({ instancePath, message, params }) => {
    const detail = params.additionalProperty ?? params.allowedValues;
    return shorten(
      `${instancePath || 'the value'} ${message}${detail ? `: ${JSON.stringify(detail)}` : ''}`,
      200,
    );
  });
}

function compile(schema: unknown): ValidateFunction {
  const { $schema: draft = '', $async: _, ...keywords } = Object(schema);
  const options: Options = {
    allErrors: true,
    strict: false,
    // A definition is compiled once, however often it is named.
    inlineRefs: false,
    logger: false,
    ownProperties: true,
    code: { regExp },
  };
  const ajv = /draft-0[67]/.test(String(draft)) ? new Ajv(options) : new Ajv2020(options);
  formats.default(ajv);
  try {
    const isObject = typeof schema === 'object' && schema !== null && !Array.isArray(schema);
    return ajv.compile((isObject ? keywords : schema) as AnySchema) as ValidateFunction;
  } catch (error) {
    throw unusable(error);
  }
}

function unusable(error: unknown): InputError {
  return new InputError(
    `The schema cannot be used: ${oneLine(messageOf(error))}. It has to be a JSON Schema that stands alone, with no lookarounds or backreferences in its patterns.`,
  );
}
